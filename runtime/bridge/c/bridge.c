// Gives what a sanitizer prints to the reader, and each finding to `deliver.c`.

#include "bridge.h"

__attribute__((visibility("hidden"))) const char __obcheck_sanitizers = 0;
__asm__(".globl __obcheck_print_hook");

// For `obcheck run`: this program can report, even if it has no check of its own.
__attribute__((weak, visibility("hidden"))) const char __obcheck_has_checks = 0;

// Each is null unless AddressSanitizer is in the program.
__attribute__((weak)) int __asan_address_is_poisoned(uintptr_t address);
__attribute__((weak)) void __asan_set_error_report_callback(void (*callback)(const char *));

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

void __obcheck_sanitizer_printed(const char *text) {
  // TypeSanitizer takes no lock, so the reports of two threads may interleave.
  static _Thread_local Room thread;
  Room table;
  const unsigned char *site = __obcheck_read_report(&thread, text, &table);
  if (site) {
    __obcheck_mark_initialised(&table, sizeof table);
    __obcheck_deliver(site, __builtin_return_address(0));
  }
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
