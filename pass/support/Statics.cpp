// The state of the checks on static objects. Mirrors pass/src/insert/tracked/statics.rs.

#include "System.h"

namespace {
constexpr int Destroyed = -1, Slots = 64;
} // namespace

extern "C" {
/// The threads that are destroying an object. Two may want one slot, which only loses a report.
/// It is visible so that a library's `exit` knows of the program's destructors.
[[gnu::visibility("default")]] inline int __obcheck_v1_destroying[Slots];
}

SUPPORT int __obcheck_v1_thread() { return threadID(); }

SUPPORT void __obcheck_v1_set_destroyed(void *State) {
  __atomic_store_n(static_cast<int *>(State), Destroyed, __ATOMIC_RELAXED);
}

SUPPORT void __obcheck_v1_begin_destroying(void *) {
  int Thread = threadID();
  __atomic_store_n(&__obcheck_v1_destroying[Thread % Slots], Thread, __ATOMIC_RELAXED);
}

SUPPORT void __obcheck_v1_end_destroying(void *) {
  __atomic_store_n(&__obcheck_v1_destroying[threadID() % Slots], 0, __ATOMIC_RELAXED);
}

SUPPORT int __obcheck_v1_is_destroying() {
  int Thread = threadID();
  return __atomic_load_n(&__obcheck_v1_destroying[Thread % Slots], __ATOMIC_RELAXED) == Thread;
}
