// Calls the kernel. The C library's wrappers may be cancellation points, and they write to
// thread-local storage, which a static program does not have yet when it resolves its ifuncs.

#include "internal.h"
#include <unistd.h>

enum { MOST_ERRORS = 4095 };

long __obcheck_syscall(long number, long first, long second, long third, long fourth, long fifth) {
#if defined __x86_64__
  register long r10 __asm__("r10") = fourth, r8 __asm__("r8") = fifth, r9 __asm__("r9") = 0;
  long result = number;
  __asm__ volatile("syscall"
                   : "+a"(result)
                   : "D"(first), "S"(second), "d"(third), "r"(r10), "r"(r8), "r"(r9)
                   : "rcx", "r11", "memory");
  if (result >= 0 || result < -MOST_ERRORS)
    return result;
  *__obcheck_errno() = (int)-result;
  return -1;
#else
  // There the C library sets up thread-local storage first.
  return syscall(number, first, second, third, fourth, fifth, 0L);
#endif
}
