// The portable entry. It is C because stable Rust has no thread-local storage without std, and
// because the program's handler may leave by longjmp, which must not skip a Rust frame.

#include <obcheck.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

// Room for two operands of 256 bits, the longest type name and the words between them.
enum { COMMENT_CAPACITY = 320 };

// `RawViolation` in record.rs has the same layout.
struct obcheck_violation {
  const unsigned char *site;
  uint64_t words[2];
  char *comment;
  size_t comment_capacity;
  unsigned char semantic;
};

void __obcheck_read_policy(void);
unsigned char __obcheck_semantic_at(const unsigned char *site);

// The other models may allocate at a thread's first access, which a signal handler cannot afford.
static _Thread_local bool in_handler __attribute__((tls_model("initial-exec")));

// Before the program's own constructors, which may change the environment.
__attribute__((constructor(101))) static void start(void) { __obcheck_read_policy(); }

void obcheck_leave_handler(void) { in_handler = false; }

static void call_handler(const obcheck_violation *violation) {
  if (in_handler) {
    obcheck_default_handler(violation);
    return;
  }
  in_handler = true;
  obcheck_handle_violation(violation);
  in_handler = false;
}

void __obcheck_violation(const unsigned char *site, uint64_t first, uint64_t second) {
  unsigned char semantic = __obcheck_semantic_at(site);
  if (semantic == OBCHECK_IGNORE || semantic == OBCHECK_ASSUME)
    return;
  if (semantic == OBCHECK_QUICK_ENFORCE)
    __builtin_trap();

  char comment[COMMENT_CAPACITY];
  comment[0] = '\0';
  call_handler(&(obcheck_violation){site, {first, second}, comment, sizeof comment, semantic});
  if (semantic == OBCHECK_ENFORCE)
    abort();
}
