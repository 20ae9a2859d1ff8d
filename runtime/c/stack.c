// Takes the return addresses for a report. That must happen before Rust is entered, whose code
// goes without unwind tables for their size.

#include "internal.h"
#include <execinfo.h>

enum { MOST_FRAMES = 64, FRAMES_TO_CALL = 12 };

// The first backtrace loads a library and allocates, which a signal handler could not afford.
void __obcheck_load_unwinder(void) { backtrace(&(void *){0}, 1); }

// Whether this is where an x86-64 entry returns to: a marker that holds this address.
static bool is_marker_of(const unsigned char *code, const unsigned char *address) {
#ifdef __x86_64__
  enum { TEST_EAX = 0xa9, HLT = 0xf4 };
  int32_t distance;
  if (code[0] != TEST_EAX && code[0] != HLT)
    return false;
  __builtin_memcpy(&distance, code + 1, sizeof distance);
  return code + 1 + distance == address;
#else
  (void)code, (void)address;
  return false;
#endif
}

// The index of the checked code's frame, or `count` if that is not among them.
static int first_of_program(const obcheck_violation *violation, void *const *frames, int count) {
  int first = 0;
  while (first < count && frames[first] != violation->return_address)
    first++;
  if (first + 2 >= count)
    return first;
  // The x86-64 entries add two frames of their own. The one that is called without a marker has
  // a marker itself, with a distance of zero.
  const unsigned char *entry = frames[first + 1];
  bool has_entry =
      is_marker_of(entry, entry + 1) || is_marker_of(frames[first + 2], violation->site);
  return has_entry ? first + 2 : first;
}

const void *__obcheck_find_call(const obcheck_violation *violation) {
  void *frames[FRAMES_TO_CALL];
  int count = __obcheck_has_thread_storage() ? backtrace(frames, FRAMES_TO_CALL) : 0;
  int first = first_of_program(violation, frames, count);
  return first < count ? frames[first] : NULL;
}

__attribute__((noinline)) static void report_with_stack(const obcheck_violation *violation) {
  void *frames[MOST_FRAMES];
  int count = backtrace(frames, MOST_FRAMES), first = first_of_program(violation, frames, count);
  __obcheck_report(violation, frames + first, count - first);
}

void obcheck_default_handler(const obcheck_violation *violation) {
  if (__obcheck_wants_stack() && __obcheck_has_thread_storage())
    report_with_stack(violation);
  else
    __obcheck_report(violation, NULL, 0);
}
