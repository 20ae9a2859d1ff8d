// RUN: %obcxx -std=c++20 -O0 %s -lobcheck_enforce -o %t && %t
// RUN: not --crash %t resume 2>&1 | FileCheck %s -DWHAT=resume
// RUN: not --crash %t destroy it 2>&1 | FileCheck %s -DWHAT=destroy
// RUN: %obcxx -std=c++20 -O2 %s -lobcheck_enforce -o %t && %t
// RUN: not --crash %t resume 2>&1 | FileCheck %s -DWHAT=resume
// RUN: not --crash %t destroy it 2>&1 | FileCheck %s -DWHAT=destroy
// CHECK: {dcl.fct.def.coroutine.[[WHAT]].not.suspended}
#include <coroutine>

void *volatile running;

struct Task {
  struct promise_type {
    Task get_return_object() {
      running = std::coroutine_handle<promise_type>::from_promise(*this).address();
      return {};
    }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};

Task work(int count) {
  auto self = std::coroutine_handle<>::from_address(running);
  if (count == 2)
    self.resume();
  if (count == 3)
    self.destroy();
  co_return;
}

int main(int count, char **) { work(count); }
