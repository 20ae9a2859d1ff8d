// DEFINE: %{build} = %obcxx -std=c++20 -w %s -lobcheck_observe -o %t
// DEFINE: %{on} = %policy=all=observe,nullability-arg=observe,nullability-assign=observe,nullability-return=observe
// RUN: %{build} %{on} -fplugin-arg-obcheck-verify && %t 2>&1 | %reports %s
// RUN: %{build} %{on} -O2 && %t 2>&1 | %reports %s
// The checks are on request.
// RUN: %{build} && %t 2>&1 | not grep nullability-
#include <cstddef>

using Set = int *_Nonnull;
int *volatile none;
int object;

struct Holder {
  Set member;
  Holder(int *p) : member(p) {} // violates: nullability-assign
  void take(Set) {}
};
struct Base {};
struct Aggregate : Base {
  int : 1;
  int *any;
  Set set;
};
struct Placed {
  static void *operator new(std::size_t, Set) { return &object; }
};

void take(int, Set, ...) {}
void by_reference(const Set &) {}
void both(__attribute__((nonnull)) Set) {}
void member(Set Holder::*_Nonnull) {}

Set result() { return none; } // violates: nullability-return // says: the result is declared _Nonnull, but is a null 'int *'
Set excused(Set given) {
  given = &object;
  return none;
}
Set unexcused(Set, Set) { return none; } // violates: nullability-return
Set Holder::*_Nonnull no_member() { return nullptr; } // violates: nullability-return
__attribute__((returns_nonnull)) Set twice() { return none; } // violates: returns-nonnull-attribute
__attribute__((no_sanitize("nullability"))) Set exempt() { return none; }

constexpr Set same(Set p) { return p; }
constinit int *folded = same(&object);
Set global = none; // violates: nullability-assign

int main() {
  take(0, none, none); // violates: nullability-arg // says: argument 2 of 'take' is declared _Nonnull
  both(none); // violates: nonnull-attribute // says: argument 1 of 'both' is declared nonnull, but is a null 'int *'
  member(nullptr);  // violates: nullability-arg
  new (none) Placed; // violates: nullability-arg // says: argument 2 of 'Placed::operator new'
  int *plain = none;
  by_reference(plain);

  Set local = none; // violates: nullability-assign // says: a null 'Set' (aka 'int *') is stored
  local = none;     // violates: nullability-assign
  Holder holder(none), copy = holder;
  holder.take(none);                 // violates: nullability-arg // says: 'Holder::take'
  Aggregate listed{{}, none, none};  // violates: nullability-assign
  Aggregate partial{{}, none};
  Set elements[] = {&object, none};  // violates: nullability-assign
  delete new Set(none);              // violates: nullability-assign
  [local] {}();                      // violates: nullability-assign

  result();
  excused(none); // violates: nullability-arg
  unexcused(&object, &object);
  no_member();
  twice();
  exempt();
}
