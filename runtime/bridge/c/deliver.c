// Treats a finding as a violation, from inside the sanitizer's report, which still holds its locks.

#include "bridge.h"
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

// Each is null unless MemorySanitizer, ThreadSanitizer or libFuzzer is in the program.
__attribute__((weak)) void __msan_init(void);
__attribute__((weak)) void __tsan_init(void);
__attribute__((weak)) void AnnotateIgnoreReadsBegin(const char *file, int line);
__attribute__((weak)) void AnnotateIgnoreReadsEnd(const char *file, int line);
__attribute__((weak)) int LLVMFuzzerRunDriver(int *, char ***, int (*)(const uint8_t *, size_t));

static _Thread_local bool is_delivering;

static void cut_exit_short(int status, void *unused) {
  (void)unused;
  if (is_delivering) {
    fflush(NULL);
    _exit(status);
  }
}

static void conclude(obcheck_semantic semantic) {
  // libFuzzer saves its input on this signal, unless the sanitizer is about to end the program.
  // Then its signal handler returns, and it counts on a call from the sanitizer.
  if (LLVMFuzzerRunDriver && (semantic == OBCHECK_ENFORCE || semantic == OBCHECK_QUICK_ENFORCE))
    raise(SIGABRT);
  else
    __obcheck_conclude(semantic);
}

void __obcheck_deliver(const unsigned char *site, const void *return_address) {
  // The handler may call exit, and these two sanitizers' exit handlers would wait for the locks.
  if ((__msan_init || __tsan_init) && __obcheck_has_own_handler())
    on_exit(cut_exit_short, NULL);
  // The report of a race in the handler would wait for the locks too, so ThreadSanitizer is told to
  // ignore its reads and writes.
  if (__tsan_init)
    AnnotateIgnoreReadsBegin(__FILE_NAME__, __LINE__);
  is_delivering = true;
  obcheck_semantic semantic = __obcheck_handle(site, 0, 0, false, return_address);
  is_delivering = false;
  if (__tsan_init)
    AnnotateIgnoreReadsEnd(__FILE_NAME__, __LINE__);
  conclude(semantic);
}
