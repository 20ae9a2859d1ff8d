// OBCHECK_EXIT_CODE. The C library lets an exit handler call exit again: the remaining handlers
// run, the streams are flushed, and the last status counts.

#include "internal.h"
#include <stdlib.h>

static unsigned char exit_code;
static _Atomic bool has_started;

// The process that observed a violation. A flag would be inherited by a child of fork, which must
// not answer for its parent.
static _Atomic long observer;
static _Atomic bool has_passed;

static void at_exit(int status, void *unused) {
  (void)unused;
  if ((status & 0xff) != 0)
    return;
  if (observer == __obcheck_process_id())
    exit(exit_code);
  has_passed = true;
}

bool __obcheck_watch_exit(void) {
  exit_code = __obcheck_has_libc() ? __obcheck_read_exit_code() : 0;
  has_started = true;
  if (exit_code && __obcheck_stay_loaded())
    on_exit(at_exit, NULL);
  return exit_code;
}

void __obcheck_note_violation(void) {
  if (has_started ? !exit_code : !__obcheck_has_libc())
    return;
  observer = __obcheck_process_id();
  // Destructor functions run after the handler, which must then look again.
  if (has_passed) {
    has_passed = false;
    on_exit(at_exit, NULL);
  }
}
