// The portable entries. They are C because the program's handler may leave by longjmp or by an
// exception, which must not skip a Rust frame.

#include "internal.h"
#include <stdatomic.h>

// Room for two operands of 256 bits, the longest type name and the words between them.
enum { COMMENT_CAPACITY = 320 };

// Brings the constructor out of the archive.
__asm__(".globl __obcheck_start");

// Sites at which nothing more will happen, by their distance from the start of this file. Another
// file's sites are left out, because after dlclose other sites may take their addresses.
enum { QUIET_SLOTS = 31 };
static _Atomic uint32_t quiet[QUIET_SLOTS];

static uintptr_t offset_of(const volatile void *address) {
  return (uintptr_t)address - (uintptr_t)&__ehdr_start;
}

static bool is_quiet(const unsigned char *site) {
  uintptr_t offset = offset_of(site);
  return atomic_load_explicit(&quiet[offset % QUIET_SLOTS], memory_order_relaxed) == offset;
}

static void make_quiet(const unsigned char *site) {
  static volatile char after_all_constants = 1;
  uintptr_t offset = offset_of(site);
  if (offset < offset_of(&after_all_constants) && offset <= UINT32_MAX)
    atomic_store_explicit(&quiet[offset % QUIET_SLOTS], offset, memory_order_relaxed);
}

__attribute__((noinline)) obcheck_semantic __obcheck_handle(const unsigned char *site,
                                                            uint64_t first, uint64_t second,
                                                            bool may_throw,
                                                            const void *return_address) {
  obcheck_semantic semantic = __obcheck_semantic_at(site);
  bool is_over = semantic == OBCHECK_IGNORE || semantic == OBCHECK_ASSUME;
  if (semantic == OBCHECK_OBSERVE || semantic == OBCHECK_ENFORCE) {
    bool must_count = __obcheck_note_violation();
    char comment[COMMENT_CAPACITY];
    comment[0] = '\0';
    __obcheck_mark_initialised(comment, sizeof comment);
    __obcheck_call_handler(
        &(obcheck_violation){
            site, {first, second}, comment, sizeof comment, return_address, semantic},
        may_throw);
    is_over = semantic == OBCHECK_OBSERVE && !must_count && !__obcheck_has_own_handler();
  }
  if (is_over)
    make_quiet(site);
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
  if (is_quiet(site))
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
