// OBCHECK_EXIT_CODE. The C library lets an exit handler call exit again: the remaining handlers
// run, the streams are flushed, and the last status counts.

#include "internal.h"
#include "libc.h"
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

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
  if (observer == syscall(SYS_getpid))
    exit(exit_code);
  has_passed = true;
}

void __obcheck_watch_exit(void) {
  exit_code = __obcheck_read_exit_code();
  has_started = true;
  if (exit_code && __obcheck_stay_loaded()) {
    on_exit(at_exit, NULL);
    // A child answers for its own violations, even those that only repeat its parent's.
    __register_atfork(NULL, NULL, __obcheck_forget_quiet, NULL);
  }
}

void __obcheck_note_violation(void) {
  if (has_started ? !exit_code : !__obcheck_has_libc())
    return;
  observer = syscall(SYS_getpid);
  // Destructor functions run after the handler, which must then look again.
  if (has_passed) {
    has_passed = false;
    on_exit(at_exit, NULL);
  }
}
