// The portable entries. They are C because the program's handler may leave by longjmp or by an
// exception, which must not skip a Rust frame.

#include "internal.h"

// Room for two operands of 256 bits, the longest type name and the words between them.
enum { COMMENT_CAPACITY = 320 };

// Brings the constructor out of the archive.
__asm__(".globl __obcheck_start");

__attribute__((noinline)) obcheck_semantic __obcheck_handle(const unsigned char *site,
                                                            uint64_t first, uint64_t second,
                                                            bool may_throw,
                                                            const void *return_address) {
  obcheck_semantic semantic = __obcheck_semantic_at(site);
  bool is_over = semantic == OBCHECK_IGNORE || semantic == OBCHECK_ASSUME;
  if (semantic == OBCHECK_OBSERVE || semantic == OBCHECK_ENFORCE) {
    __obcheck_note_violation();
    char comment[COMMENT_CAPACITY];
    comment[0] = '\0';
    __obcheck_mark_initialised(comment, sizeof comment);
    __obcheck_call_handler(
        &(obcheck_violation){
            site, {first, second}, comment, sizeof comment, return_address, semantic},
        may_throw);
    is_over = semantic == OBCHECK_OBSERVE && !__obcheck_has_own_handler();
  }
  if (is_over)
    __obcheck_make_quiet(site);
  return semantic;
}

void __obcheck_conclude(obcheck_semantic semantic) {
  if (semantic == OBCHECK_QUICK_ENFORCE)
    __builtin_trap();
  if (semantic == OBCHECK_ENFORCE)
    __obcheck_abort();
}

__attribute__((noinline)) void __obcheck_dispatch(const unsigned char *site, uint64_t first,
                                                  uint64_t second, bool may_throw) {
  if (__obcheck_is_quiet(site))
    return;
  Dispatcher *governing = __obcheck_program_dispatcher();
  if (governing != __obcheck_dispatch) __attribute__
    ((musttail)) return governing(site, first, second, may_throw);
  __obcheck_conclude(__obcheck_handle(site, first, second, may_throw, __builtin_return_address(0)));
}

// Both entries end in a jump, so the dispatcher's return address is theirs.
void __obcheck_own_entry(const unsigned char *site, uint64_t first, uint64_t second) {
  __obcheck_dispatch(site, first, second, false);
}

void __obcheck_violation_throwing(const unsigned char *site, uint64_t first, uint64_t second) {
  __obcheck_dispatch(site, first, second, true);
}

__attribute__((alias("__obcheck_own_entry"))) Entry __obcheck_violation;
