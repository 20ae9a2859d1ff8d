// flags: -std=c++20
// stops
// somewhere: dcl.fct.def.coroutine.resume.not.suspended
#include <coroutine>
struct Task {
  struct promise_type {
    Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
  std::coroutine_handle<> handle;
};
Task body() { co_return; }
int main() { body().handle.resume(); }
