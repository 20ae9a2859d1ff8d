// flags: -std=c++20 -Wno-vla-cxx-extension
// An increment at the root of an expression has to be replaced where it hangs.
#include <climits>
#include <coroutine>
#include <cstdio>
#include <tuple>
int a = INT_MAX, b = INT_MAX, c = INT_MIN, d = INT_MAX;
volatile int max = INT_MAX, sink;
int echo(int x = a++) { return x; } // violates: signed-integer-overflow
struct Members {
  int by_default = b++; // violates: signed-integer-overflow
  int by_constructor;
  Members() : by_constructor(c--) {} // violates: signed-integer-overflow
  virtual ~Members() { sink = max + 1; } // violates: signed-integer-overflow
};
struct Aggregate { int value = max + 2; }; // violates: signed-integer-overflow
template <class T> T variable = T(max) + 3; // violates: signed-integer-overflow
template <class T> struct Holder { static inline T member = T(max) + 4; }; // violates: signed-integer-overflow
constexpr auto stored = [](int x) { return x + 5; }; // violates: signed-integer-overflow
thread_local int per_thread = max + 6; // violates: signed-integer-overflow
struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    std::suspend_never yield_value(int value) { sink = value; return {}; }
    void return_value(int value) { sink = value; }
    void unhandled_exception() {}
  };
};
Task coroutine(int x) {
  co_yield x + 7;  // violates: signed-integer-overflow
  co_return x + 8; // violates: signed-integer-overflow
}
void guarded(int x) try { throw x + 9; } // violates: signed-integer-overflow
catch (int y) { sink = y - 9; }          // violates: signed-integer-overflow
int main() {
  Members members;
  Aggregate several[3] = {};
  struct Local { int get() { return max + 10; } }; // violates: signed-integer-overflow
  auto captures = [x = max + 11] { return x; };    // violates: signed-integer-overflow
  auto [left, right] = std::tuple{max + 12, 0};    // violates: signed-integer-overflow
  static int once = max + 13;                      // violates: signed-integer-overflow
  decltype([](int x) { return x + 14; }) unevaluated; // violates: signed-integer-overflow
  sink = echo() ^ variable<int> ^ Holder<int>::member ^ stored(max) ^ per_thread ^ Local().get();
  sink = captures() ^ left ^ right ^ once ^ unevaluated(max) ^ several[2].value;
  coroutine(max);
  guarded(max);
  std::printf("%d\n", d++ ?: 0); // violates: signed-integer-overflow // stdout: 2147483647
  std::printf("%d %d %d %d\n", a, b, c, d); // stdout: -2147483648 -2147483648 2147483647 -2147483648
}
