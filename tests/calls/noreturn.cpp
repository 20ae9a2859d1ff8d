// A run stops after its one report. The last two ways do not return, and have none.
// RUN: %clang -c %S/Inputs/returns.c -o %t.o
// RUN: %obcxx -std=c++17 -w -fplugin-arg-obcheck-verify %s %t.o -lobcheck_observe -o %t.0
// RUN: %obcxx -std=c++17 -w -O2 %s %t.o -lobcheck_observe -o %t.2
// DEFINE: %{each} = sh -c 'program=$0; for way; do "$program" $way; done; true'
// RUN: %{each} %t.0 0 1 2 3 4 5 6 7 2>&1 | %reports %s
// RUN: %{each} %t.2 0 1 2 3 4 5 6 7 2>&1 | %reports %s
#include <cstdlib>

extern "C" [[noreturn]] void gives_up();
extern "C" void gives_up_again() __asm__("gives_up");
typedef void (*Fatal)() __attribute__((noreturn));

struct Pinned {
  Pinned() = default;
  Pinned(const Pinned &) = delete;
  ~Pinned() {}
};
struct Leaves {
  ~Leaves() { std::exit(0); }
};
int throws() { throw 1; }

[[noreturn]] Pinned elided() {
  return Pinned(); // violates: noreturn
}
__attribute__((noreturn)) int in_its_type() {
  try {
    return throws();
  } catch (int) {
  }
  return 2; // violates: noreturn
}
[[noreturn]] __attribute__((weak)) void on_both_sides() {
  return; // violates: noreturn
}
[[noreturn]] int left_by_a_destructor() {
  Leaves local;
  return 1;
}
[[noreturn]] int left_by_the_operand() { return std::exit(0), 1; }

int main(int, char **arguments) {
  switch (*arguments[1]) {
  case '0':
    elided();
  case '1':
    in_its_type();
  case '2':
    on_both_sides();
  case '3':
    gives_up(); // violates: noreturn // says: the noreturn function 'gives_up' returns
  case '4': {
    Pinned needs_a_cleanup;
    gives_up(); // violates: noreturn
  }
  case '5':
    reinterpret_cast<Fatal>(gives_up_again)(); // violates: noreturn
  case '6':
    left_by_a_destructor();
  case '7':
    left_by_the_operand();
  }
}
