// Calls the kernel. The C library's wrappers may be cancellation points, and they write to
// thread-local storage, which a static program does not have yet when it resolves its ifuncs.

#include "internal.h"
#include <unistd.h>

enum { MOST_ERRORS = 4095 };

long __obcheck_syscall(long number, long first, long second, long third, long fourth, long fifth) {
#if defined __x86_64__
  register long r10 __asm__("r10") = fourth, r8 __asm__("r8") = fifth;
  long result = number;
  __asm__ volatile("syscall"
                   : "+a"(result)
                   : "D"(first), "S"(second), "d"(third), "r"(r10), "r"(r8)
                   : "rcx", "r11", "memory");
#elif defined __aarch64__
  register long x8 __asm__("x8") = number, x0 __asm__("x0") = first, x1 __asm__("x1") = second;
  register long x2 __asm__("x2") = third, x3 __asm__("x3") = fourth, x4 __asm__("x4") = fifth;
  __asm__ volatile("svc 0" : "+r"(x0) : "r"(x8), "r"(x1), "r"(x2), "r"(x3), "r"(x4) : "memory");
  long result = x0;
#else
  long result = syscall(number, first, second, third, fourth, fifth);
  result = result == -1 ? -*__obcheck_errno() : result;
#endif
  if (result >= 0 || result < -MOST_ERRORS)
    return result;
  *__obcheck_errno() = (int)-result;
  return -1;
}
