// Reads the environment before the program's own constructors, which may change it.

#include "internal.h"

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
    if (__obcheck_wants_stack() || __obcheck_has_suppressions())
      __obcheck_load_unwinder();
    __obcheck_watch_exit();
  }
  __obcheck_announce(has_checks(), governs && __obcheck_has_own_handler());
}
