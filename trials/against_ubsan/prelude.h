// What every subject may use.

#pragma once

#include "subject.h"

// A value that is stored here has been used, as far as the optimiser knows.
static volatile long long kept;
static volatile int yes = 1, no = 0;
static char arena[1024] __attribute__((aligned(128)));

#ifdef __cplusplus
#include <initializer_list>
#include <new>
#include <typeinfo>
#else
#include <stdbool.h>
#endif

#if __cplusplus >= 202002L
#include <compare>
#include <coroutine>

struct Ready : std::suspend_never {
  Ready(long long value) { kept = value; }
};

// A coroutine of this type runs to its end at once.
struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    Ready yield_value(long long value) { return value; }
    void return_value(long long value) { kept = value; }
    void unhandled_exception() {}
  };
};
#endif
