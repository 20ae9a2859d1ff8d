// Calls the program's handler, and decides what becomes of an exception that leaves it.

#include "internal.h"
#include <unwind.h>

// Not initial-exec, with which dlopen refuses a library that has much thread-local data of its own.
// The function keeps the compiler from taking the address before it is asked for.
__attribute__((noinline)) static bool *flag_of_this_thread(void) {
  static _Thread_local bool flag;
  return &flag;
}

static bool *in_handler(void) {
  static bool only_flag;
  return __obcheck_has_thread_storage() ? flag_of_this_thread() : &only_flag;
}

void obcheck_leave_handler(void) { *in_handler() = false; }

typedef void Handler(const obcheck_violation *violation);

// The handler of <obcheck/contracts>, whose `contract_violation` is an `obcheck_violation`. Hidden,
// so a shared library's never becomes the program's.
__attribute__((weak, visibility("hidden"))) Handler handle_contract_violation __asm__(
    "_Z25handle_contract_violationRKNSt9contracts10obcheck_v118contract_violationE");

// Returns the program's C or C++ handler, or null if it defines neither.
static Handler *own_handler(void) {
  // The pointer is volatile, or the compiler would assume that two names are two different
  // functions.
  Handler *volatile handler = obcheck_handle_violation;
  if (handler != __obcheck_stock_handler)
    return handler;
  return __obcheck_is_defined(handle_contract_violation) ? handle_contract_violation : NULL;
}

bool __obcheck_has_own_handler(void) { return own_handler(); }

// The unwinder calls a frame's personality routine as it passes. These two read none of its state,
// so a program needs no library for them. The arguments after `actions` are left out.
// They are not static, because a linker would then take both for their section, and merge them.
#define PERSONALITY __attribute__((visibility("hidden")))
#define SET_PERSONALITY(routine) __asm__ volatile(".cfi_personality 0x1b, " #routine)

PERSONALITY _Unwind_Reason_Code __obcheck_pass_exception(int version, _Unwind_Action actions) {
  (void)version;
  if (actions & _UA_CLEANUP_PHASE)
    obcheck_leave_handler();
  return _URC_CONTINUE_UNWIND;
}

// A forced unwind, as by pthread_exit, has no search phase.
PERSONALITY _Unwind_Reason_Code __obcheck_stop_exception(int version, _Unwind_Action actions) {
  if (actions & _UA_SEARCH_PHASE)
    __obcheck_refuse_exception();
  return __obcheck_pass_exception(version, actions);
}

__attribute__((noinline)) static void call_throwing(const obcheck_violation *violation) {
  SET_PERSONALITY(__obcheck_pass_exception);
  own_handler()(violation);
  obcheck_leave_handler();
}

__attribute__((noinline)) static void call_non_throwing(const obcheck_violation *violation) {
  SET_PERSONALITY(__obcheck_stop_exception);
  own_handler()(violation);
  obcheck_leave_handler();
}

void __obcheck_call_handler(const obcheck_violation *violation, bool may_throw) {
  if (!own_handler() || *in_handler()) {
    obcheck_default_handler(violation);
    return;
  }
  *in_handler() = true;
  (may_throw ? call_throwing : call_non_throwing)(violation);
}
