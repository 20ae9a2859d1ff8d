// flags: -std=c++20 -pthread
// A coroutine counts as suspended from `await_suspend` on, whoever then resumes or destroys it.
#include <coroutine>
#include <cstdio>
#include <thread>
using Handle = std::coroutine_handle<>;
struct Task {
  struct promise_type {
    Task get_return_object() { return {std::coroutine_handle<promise_type>::from_promise(*this)}; }
    std::suspend_always initial_suspend() { return {}; }
    std::suspend_always final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { throw; }
  };
  Handle handle;
};
template <class F> struct Await : std::suspend_always {
  F then;
  auto await_suspend(Handle self) { return F(then)(self); }
};
template <class F> Await<F> await(F then) { return {{}, then}; }
Task ways() {
  co_await await([](Handle) { return false; });
  co_await await([](Handle self) { return self; });
  try { co_await await([](Handle) { throw 1; }); } catch (int) {}
  co_await await([](Handle self) { self.resume(); });
  co_await await([](Handle self) { std::thread(self).join(); });
  std::puts("arrived");
  co_await await([](Handle self) { self.destroy(); });
}
Task throws() { co_await std::suspend_always{}; throw 1; }
int main() {
  ways().handle.resume(); // stdout: arrived
  throws().handle.destroy();
  Handle handle = throws().handle;
  handle.resume();
  try { handle.resume(); } catch (int) { handle.destroy(); }
  std::noop_coroutine().resume();
  Handle(std::noop_coroutine()).resume();
  std::puts("done"); // stdout: done
}
