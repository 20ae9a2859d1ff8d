// Gives what a sanitizer prints to the reader, and each finding to `deliver.c`.

#include "bridge.h"
#include <unwind.h>

__attribute__((visibility("hidden"))) const char __obcheck_sanitizers = 0;
__asm__(".globl __obcheck_print_hook");

// For `obcheck run`: this program can report, even if it has no check of its own.
__attribute__((weak, visibility("hidden"))) const char __obcheck_has_checks = 0;

// Each is null unless AddressSanitizer is in the program.
__attribute__((weak)) int __asan_address_is_poisoned(uintptr_t address);
__attribute__((weak)) void __asan_set_error_report_callback(void (*callback)(const char *));

// Each is null unless ThreadSanitizer is in the program.
__attribute__((weak)) void *__tsan_get_current_report(void);
__attribute__((weak)) int __tsan_get_report_data(void *report, const char **description, int *count,
                                                 int *stacks, int *accesses, int *locations,
                                                 int *mutexes, int *threads, int *thread_ids,
                                                 void **sleep_trace, size_t room);
__attribute__((weak)) int __tsan_get_report_stack(void *report, size_t index, void **trace,
                                                  size_t room);
__attribute__((weak)) int __tsan_get_report_mop(void *report, size_t index, int *thread,
                                                void **address, int *size, int *is_write,
                                                int *is_atomic, void **trace, size_t room);

// Every sanitizer has these, and is linked with an unwinder.
__attribute__((weak)) void __sanitizer_symbolize_pc(void *return_address, const char *format,
                                                    char *text, size_t size);
#pragma weak _Unwind_Backtrace
#pragma weak _Unwind_GetIP

// Memory for one of Rust's values. exports.rs has the same size.
typedef struct {
  _Alignas(max_align_t) unsigned char bytes[4096];
} Room;

#pragma GCC visibility push(hidden)

const unsigned char *__obcheck_read_report(Room *thread, const char *text, Room *table);
// True once after a report has started.
bool __obcheck_report_wants_stack(Room *thread);
// Takes a frame and those inlined there. Returns whether a better place may still follow.
bool __obcheck_read_frames(Room *thread, const char *frames, size_t size);

bool __obcheck_is_poisoned(uintptr_t address) {
  return __asan_address_is_poisoned && __asan_address_is_poisoned(address);
}

#pragma GCC visibility pop

// Returns whether a better place may still follow.
static bool read_frame(void *return_address, Room *thread) {
  char text[4096];
  __sanitizer_symbolize_pc(return_address, "%l\t%c\t%s\t%f", text, sizeof text);
  return __obcheck_read_frames(thread, text, sizeof text);
}

static _Unwind_Reason_Code read_unwound_frame(struct _Unwind_Context *frame, void *thread) {
  void *return_address = (void *)_Unwind_GetIP(frame); // NOLINT(performance-no-int-to-ptr)
  return read_frame(return_address, thread) ? _URC_NO_REASON : _URC_END_OF_STACK;
}

// The unwinder calls what ThreadSanitizer intercepts, and so would wait for the report's own locks.
static void read_trace_of_race(Room *thread) {
  enum { MOST_FRAMES = 64 };
  void *report = __tsan_get_current_report(), *trace[MOST_FRAMES], *address;
  const char *description;
  int stacks = 0, accesses = 0, unused;
  // An initialiser would become a call of memset, which is intercepted too.
  for (void *volatile *frame = trace; frame < trace + MOST_FRAMES; frame++)
    *frame = NULL;
  if (report)
    __tsan_get_report_data(report, &description, &unused, &stacks, &accesses, &unused, &unused,
                           &unused, &unused, trace, 0);
  if (stacks)
    __tsan_get_report_stack(report, 0, trace, MOST_FRAMES);
  else if (accesses)
    __tsan_get_report_mop(report, 0, &unused, &address, &unused, &unused, &unused, trace,
                          MOST_FRAMES);
  for (int index = 0; index < MOST_FRAMES && trace[index] && read_frame(trace[index], thread);)
    index++;
}

// The report's own trace has whatever form the user's options give it. The sanitizer prints on the
// thread that is at fault, so the stack is still there.
static void read_stack(Room *thread) {
  if (__tsan_get_current_report)
    read_trace_of_race(thread);
  else if (_Unwind_Backtrace)
    _Unwind_Backtrace(read_unwound_frame, thread);
}

void __obcheck_sanitizer_printed(const char *text) {
  // TypeSanitizer takes no lock, so the reports of two threads may interleave.
  static _Thread_local Room thread;
  Room table;
  const unsigned char *site = __obcheck_read_report(&thread, text, &table);
  if (site) {
    __obcheck_mark_initialised(&table, sizeof table);
    __obcheck_deliver(site, __builtin_return_address(0));
  }
  if (__obcheck_report_wants_stack(&thread) && __sanitizer_symbolize_pc)
    read_stack(&thread);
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
