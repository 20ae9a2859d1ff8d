// Reads the environment before the program's own constructors, which may change it, and tidies up
// after its last destructor.

#include "internal.h"
#include "libc.h"
#include <execinfo.h>

// The C library forgets a library's fork handlers when that is unloaded.
extern char __dso_handle __attribute__((weak, visibility("hidden")));

// x86_64.S defines this, and only checked code brings that member in.
extern const char __obcheck_has_checks __attribute__((weak, visibility("hidden")));

static bool has_checks(void) {
#ifdef __x86_64__
  return __obcheck_is_defined(&__obcheck_has_checks);
#else
  return true;
#endif
}

__attribute__((constructor(101))) void __obcheck_start(void) {
  __obcheck_has_started = true;
  __obcheck_share_quiet();
  // The pointer is volatile, or the compiler would assume that two names are two different
  // functions.
  Entry *volatile public_entry = __obcheck_violation;
  bool governs =
      __obcheck_program_dispatcher() == __obcheck_dispatch && public_entry == __obcheck_own_entry;
  // Other copies only pass their violations on, and would repeat every complaint.
  if (governs) {
    // The first backtrace loads a library and allocates, which a signal handler could not afford.
    if (__obcheck_needs_unwinder() && __obcheck_has_libc())
      backtrace(&(void *){0}, 1);
    if (__obcheck_watch_exit() || __obcheck_has_log())
      __register_atfork(NULL, NULL, __obcheck_after_fork, &__dso_handle);
  }
  __obcheck_announce(has_checks(), governs && __obcheck_has_own_handler());
}

__attribute__((destructor(100))) static void finish(void) {
  __obcheck_stop_sharing_quiet();
  __obcheck_log_hits();
  // At exit other threads may still have violations, so the memory has to stay.
  if (!__obcheck_is_in_program() && __obcheck_has_memory() && __obcheck_is_in_dlclose())
    __obcheck_release_memory();
}
