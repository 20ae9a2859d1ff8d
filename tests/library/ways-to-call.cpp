// A member is checked however the call is written.
// DEFINE: %{cxx} = %obcxx -w -std=c++20 -fopenmp-simd -fplugin-arg-obcheck-verify %s -lobcheck_enforce
// RUN: %{cxx} -O0 -o %t.0
// RUN: %t.0 2>&1 >/dev/null | count 0
// RUN: %t.0 faulty 2>&1 | %reports %s
// RUN: %{cxx} -O2 -g -D_FORTIFY_SOURCE=3 -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
// RUN: %{cxx} -O1 -stdlib=libc++ -o %t.libcxx
// RUN: %t.libcxx 2>&1 >/dev/null | count 0
// RUN: %t.libcxx faulty 2>&1 | %reports %s
#include "Inputs/twins.h"
#include <coroutine>
#include <cstring>
#include <cwchar>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

std::vector<int> numbers(3);

struct Derived : std::vector<int> {
  using vector::vector;
  int last() { return operator[](2 + extra); } // violates: container-bounds
};
class Hidden : std::vector<int> {
public:
  Hidden() : vector(3) {}
  using vector::operator[];
};
struct Owner : std::shared_ptr<int> {};
struct Fixed : std::span<int, 3> {
  Fixed(int *start, int count) : span(start, count) {} // violates: container-bounds
};
struct Member {
  int value = numbers[2 + extra]; // violates: container-bounds
};
struct Names {
  char first[8];
  wchar_t second[2];
  int after;
} names;

template <class T> int at(const T &all, int index) { return all[index]; } // violates: container-bounds
int by_default(int value = numbers[2 + extra]) { return value; }          // violates: container-bounds
constexpr char folded(std::string_view text, int index) {
  return text[index]; // violates: container-bounds
}
static_assert(folded("ab", 1) == 'b');

struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
struct Index {
  bool await_ready() { return false; }
  bool await_suspend(std::coroutine_handle<>) { return false; }
  int await_resume() { return 2 + extra; }
};
Task waits() { kept = numbers[co_await Index()]; } // violates: container-bounds

void atomically(int index) {
#pragma omp atomic
  numbers[index] += 1; // violates: container-bounds
}

int main(int count, char **) {
  extra = count > 1;
  int past = 2 + extra;
  std::vector<int> *pointer = &numbers, none(1 - extra);
  std::vector<std::vector<int>> rows(3, numbers);
  Owner owner{extra ? nullptr : std::make_shared<int>()};

  KEEP(Derived(3).last());
  KEEP(Fixed(numbers.data(), 3 + extra).size());
  KEEP(Member().value);
  KEEP(at(numbers, past));
  KEEP(by_default());
  KEEP(extra ? folded("ab", 2) : 0);
  TRY(waits());
  TRY(atomically(past));
  KEEP(Derived(3)[past]); // violates: container-bounds // says: a 'std::vector<int>' of size 3
  KEEP(Hidden()[past]); // violates: container-bounds
  KEEP(pointer->operator[](past)); // violates: container-bounds
  KEEP((*pointer)[past] = 1); // violates: container-bounds
  KEEP(rows[past][0]); // violates: container-bounds
  KEEP(rows[0][past]); // violates: container-bounds
  KEEP(&none[0]); // violates: container-bounds
  KEEP([&] { return numbers[past]; }()); // violates: container-bounds
  KEEP(numbers[(numbers.resize(3 - extra), 2)]); // violates: container-bounds
  KEEP(std::string("ab")[past]); // violates: container-bounds
  KEEP(*owner); // violates: null
  KEEP(std::memset(names.first, 0, 6 + past)); // violates: buffer-size
  KEEP(std::memchr(names.first, 1, 6 + past)); // violates: buffer-size
  KEEP(std::wmemset(names.second, 0, past)); // violates: buffer-size
  KEEP(std::strcpy(new char[3], extra ? "abc" : "ab")); // violates: buffer-size
}
