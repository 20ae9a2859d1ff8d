// Gives what a sanitizer prints to the reader, and each finding to the runtime.

#include "bridge.h"
#include "../../c/internal.h"
#include <signal.h>

const char __obcheck_sanitizers = 0;
__asm__(".globl __obcheck_print_hook");

// For `obcheck run`: this program can report, even if it has no check of its own.
__attribute__((weak, visibility("hidden"))) const char __obcheck_has_checks = 0;

// Each is null unless its sanitizer, or libFuzzer, is in the program.
__attribute__((weak)) int __asan_address_is_poisoned(uintptr_t address);
__attribute__((weak)) void __asan_set_error_report_callback(void (*callback)(const char *));
__attribute__((weak)) void AnnotateIgnoreReadsBegin(const char *file, int line);
__attribute__((weak)) void AnnotateIgnoreReadsEnd(const char *file, int line);
__attribute__((weak)) int LLVMFuzzerRunDriver(int *, char ***, int (*)(const uint8_t *, size_t));

// Memory for one of Rust's values. exports.rs has the same size.
typedef struct {
  _Alignas(max_align_t) unsigned char bytes[4096];
} Room;

#pragma GCC visibility push(hidden)

const unsigned char *__obcheck_read_report(Room *thread, const char *text, Room *table);

bool __obcheck_is_poisoned(uintptr_t address) {
  return __asan_address_is_poisoned && __asan_address_is_poisoned(address);
}

#pragma GCC visibility pop

static void conclude(obcheck_semantic semantic) {
  // libFuzzer saves its input on this signal, unless the sanitizer is about to end the program.
  // Then its signal handler returns, and it counts on a call from the sanitizer.
  if (LLVMFuzzerRunDriver && (semantic == OBCHECK_ENFORCE || semantic == OBCHECK_QUICK_ENFORCE))
    raise(SIGABRT);
  else
    __obcheck_conclude(semantic);
}

void __obcheck_sanitizer_printed(const char *text) {
  // TypeSanitizer takes no lock, so the reports of two threads may interleave.
  static _Thread_local Room thread;
  Room table;
  const unsigned char *site = __obcheck_read_report(&thread, text, &table);
  if (!site)
    return;
  __obcheck_mark_initialised(&table, sizeof table);
  // A race in the handler would wait for the lock that this report holds. Writes are ignored too.
  if (AnnotateIgnoreReadsBegin)
    AnnotateIgnoreReadsBegin(__FILE_NAME__, __LINE__);
  obcheck_semantic semantic = __obcheck_handle(site, 0, 0, false, __builtin_return_address(0));
  if (AnnotateIgnoreReadsEnd)
    AnnotateIgnoreReadsEnd(__FILE_NAME__, __LINE__);
  conclude(semantic);
}

__attribute__((destructor)) static void end_report(void) { __obcheck_sanitizer_printed(NULL); }

static void after_address_report(const char *report) {
  (void)report;
  end_report();
}

// AddressSanitizer's reports have no last line to go by. This runs before the program's own
// constructors, so it never takes the place of the program's callback.
__attribute__((constructor(100))) static void start(void) {
  if (__asan_set_error_report_callback)
    __asan_set_error_report_callback(after_address_report);
}
