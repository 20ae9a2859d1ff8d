// flags: -std=c++20
// stops
#include <coroutine>
struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
std::suspend_never *volatile nothing;
Task wait() { co_await *nothing; } // violates: null
int main() { wait(); }
