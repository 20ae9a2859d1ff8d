// The portable entries. They are C because the program's handler may leave by longjmp or by an
// exception, which must not skip a Rust frame.

#include "internal.h"

// Room for two operands of 256 bits, the longest type name and the words between them.
enum { COMMENT_CAPACITY = 320 };

// Brings the constructor out of the archive.
__asm__(".globl __obcheck_start");

static Suppression suppression_of(const obcheck_violation *violation) {
  Suppression suppression = __obcheck_suppression(violation);
  if (suppression != DEPENDS_ON_CALL)
    return suppression;
  __obcheck_examine_call(violation, __obcheck_find_call(violation));
  return __obcheck_suppression(violation);
}

static bool is_reported(obcheck_semantic semantic) {
  return semantic == OBCHECK_OBSERVE || semantic == OBCHECK_ENFORCE;
}

__attribute__((noinline)) obcheck_semantic __obcheck_handle(const unsigned char *site,
                                                            uint64_t first, uint64_t second,
                                                            bool may_throw,
                                                            const void *return_address) {
  char comment[COMMENT_CAPACITY];
  obcheck_violation violation = {
      site, {first, second}, comment, sizeof comment, return_address, "", 0, 0};
  Suppression suppression = suppression_of(&violation);
  obcheck_semantic semantic = __obcheck_semantic_at(
      &violation, suppression == SUPPRESSED_PLACE || suppression == SUPPRESSED_OBJECT);
  bool is_over = suppression != SUPPRESSED_OBJECT && !__obcheck_has_varying_fault(&violation);
  if (is_reported(semantic) && __obcheck_is_in_system_header(&violation)) {
    // The next violation may come from another caller.
    is_over = false;
    semantic = __obcheck_semantic_at(&violation, __obcheck_find_caller(&violation));
  }
  Hits *hits = NULL;
  if (is_reported(semantic)) {
    __obcheck_note_violation();
    violation.semantic = semantic;
    hits = __obcheck_count_hit(&violation);
    comment[0] = '\0';
    __obcheck_mark_initialised(comment, sizeof comment);
    __obcheck_call_handler(&violation, may_throw);
    is_over &= !__obcheck_has_own_handler();
  }
  if (is_over && semantic != OBCHECK_ENFORCE && semantic != OBCHECK_QUICK_ENFORCE)
    __obcheck_make_quiet(site, hits);
  return semantic;
}

void __obcheck_abort(void) {
  void (*way)(void) = __obcheck_way_to_abort();
  if (way)
    way();
  __builtin_trap();
}

void __obcheck_conclude(obcheck_semantic semantic) {
  if (semantic == OBCHECK_QUICK_ENFORCE)
    __builtin_trap();
  if (semantic == OBCHECK_ENFORCE) {
    __obcheck_log_hits();
    __obcheck_exit_as_ubsan();
    __obcheck_abort();
  }
}

__attribute__((noinline)) void __obcheck_dispatch(const unsigned char *site, uint64_t first,
                                                  uint64_t second, bool may_throw) {
  if (__obcheck_quiet_count_repeat(__obcheck_quiet, site))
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

#ifdef __x86_64__
// x86_64.S says why.
__asm__(".globl __obcheck_spare_entries");
#endif
