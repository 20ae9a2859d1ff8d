// flags: -std=c++20
#include <coroutine>
#include <cstdio>
volatile int no = 0;
template <class T> T unset() { T value; if (no) value = 1; return value; } // violates: uninitialized
int may_throw() { if (!no) throw 1; return 2; }
struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
Task across() {
  int kept;
  if (no) kept = 1;
  co_await std::suspend_never{};
  std::printf("%d\n", kept); // violates: uninitialized
}
int main() {
  std::printf("%d\n", unset<int>()); // stdout: 0
  int result, left, right = 1;
  try { result = may_throw(); } catch (int) {}
  std::printf("%d\n", result);             // violates: uninitialized // stdout: 0
  std::printf("%d\n", no ? right : left);  // violates: uninitialized // stdout: 0
  int captured;
  std::printf("%d\n", [copy = captured] { return copy; }()); // violates: uninitialized // stdout: 0
  unsigned char byte;
  std::printf("%d\n", byte);               // violates: uninitialized // stdout: 0
  across(); // stdout: 0
}
