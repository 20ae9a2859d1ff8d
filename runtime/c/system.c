// Finds out what the program is linked with, and does without what is missing.

#include "internal.h"
#include "libc.h"
#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

// Brings hosted.c out of the archive.
__asm__(".globl __obcheck_libc");

#define WEAKEN(function) __attribute__((weak)) __typeof__(function)(function);
EACH_BASIC_FUNCTION(WEAKEN)
EACH_HOSTED_FUNCTION(WEAKEN)

#pragma weak environ
__attribute__((weak)) void __msan_unpoison(const volatile void *start, size_t size);

_Atomic bool __obcheck_has_started;

bool __obcheck_has_libc(void) {
#define IS_LINKED(function) &&function
  return true EACH_HOSTED_FUNCTION(IS_LINKED);
}

static bool has_thread_pointer(void) {
#ifdef __x86_64__
  enum { ARCH_GET_FS = 0x1003 };
  long thread_pointer = 1;
  __obcheck_syscall(SYS_arch_prctl, ARCH_GET_FS, (long)&thread_pointer, 0, 0, 0);
  return thread_pointer;
#elif defined __aarch64__
  return __builtin_thread_pointer();
#else
  return true;
#endif
}

// Whether thread-local storage has yet to be set up. Only a static program, which has no
// interpreter, can run code of its own that early.
static bool is_too_early(void) {
  return !__obcheck_has_started && __obcheck_has_libc() && !getauxval(AT_BASE) &&
         !has_thread_pointer();
}

bool __obcheck_has_thread_storage(void) { return __obcheck_has_libc() && !is_too_early(); }

// GNU gold gives a missing weak symbol the address at which the file is loaded, and not null.
bool __obcheck_is_defined(const volatile void *address) {
  return address && address != &__ehdr_start;
}

const char *__obcheck_after_name(const char *text, const char *name, char end) {
  while (*name && *text == *name)
    text++, name++;
  return !*name && *text == end ? text + 1 : NULL;
}

// Where the kernel has left `argc`, which the arguments and then the environment follow.
extern long *__libc_stack_end __attribute__((weak));

// An ifunc's resolver runs before the C library has set `environ`, or can use its own `getenv`.
const char *__obcheck_variable(const char *name) {
  if (!__obcheck_has_libc() || getauxval(AT_SECURE))
    return NULL;
  char **entries = environ;
  if (!entries && !__obcheck_has_started && &__libc_stack_end)
    entries = (char **)__libc_stack_end + *__libc_stack_end + 2;
  for (; entries && *entries; entries++) {
    const char *value = __obcheck_after_name(*entries, name, '=');
    if (value)
      return value;
  }
  return NULL;
}

// The linker's names for the ends of the section that OBCHECK_DEFAULT fills.
extern const char __start_obcheck_defaults[] __attribute__((weak, visibility("hidden")));
extern const char __stop_obcheck_defaults[] __attribute__((weak, visibility("hidden")));

const char *__obcheck_default(const char *name) {
  for (const char *entry = __start_obcheck_defaults; entry < __stop_obcheck_defaults;) {
    const char *value = __obcheck_after_name(entry, name, '=');
    if (value)
      return value;
    while (*entry++)
      continue;
  }
  return NULL;
}

void __obcheck_mark_initialised(const void *start, size_t size) {
  if (__msan_unpoison)
    __msan_unpoison(start, size);
}

int *__obcheck_errno(void) {
  static int stand_in;
  return __errno_location && !is_too_early() ? __errno_location() : &stand_in;
}

ssize_t __obcheck_write(int descriptor, const void *bytes, size_t count) {
  if (__obcheck_has_libc())
    return __obcheck_syscall(SYS_write, descriptor, (long)bytes, (long)count, 0, 0);
  return write ? write(descriptor, bytes, count) : 0;
}

void (*__obcheck_way_to_abort(void))(void) {
  // The C library's `abort` needs thread-local storage.
  if (is_too_early())
    __obcheck_syscall(SYS_kill, __obcheck_process_id(), SIGABRT, 0, 0, 0);
  return abort;
}
