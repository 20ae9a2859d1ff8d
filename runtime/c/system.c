// Finds out what the program is linked with, and does without what is missing.

#include "internal.h"
#include "libc.h"
#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

// Brings hosted.c out of the archive.
__asm__(".globl __obcheck_libc");

#define WEAKEN(function) __attribute__((weak)) __typeof__(function)(function);
EACH_BASIC_FUNCTION(WEAKEN)
EACH_HOSTED_FUNCTION(WEAKEN)

__attribute__((weak)) void __msan_unpoison(const volatile void *start, size_t size);

bool __obcheck_has_libc(void) {
#define IS_LINKED(function) &&function
  return true EACH_HOSTED_FUNCTION(IS_LINKED);
}

void __obcheck_mark_initialised(const void *start, size_t size) {
  if (__msan_unpoison)
    __msan_unpoison(start, size);
}

int *__obcheck_errno(void) {
  static int stand_in;
  return __errno_location ? __errno_location() : &stand_in;
}

ssize_t __obcheck_write(int descriptor, const void *bytes, size_t count) {
  __obcheck_mark_initialised(bytes, count);
  return write ? write(descriptor, bytes, count) : 0;
}

void __obcheck_abort(void) {
  if (abort)
    abort();
  __builtin_trap();
}
