// Reports survive interrupted writes and a lack of memory, and leave errno alone.
// RUN: %rtcc %s -lobcheck_observe -Wl,--wrap=write,--wrap=mmap -o %t
// RUN: %t 2> %t.err && FileCheck %s < %t.err
// CHECK-COUNT-1000: a.c:{{[0-9]+}}:5: contract violation (observe): {{.*}} {expr.mul.div.by.zero}
// CHECK-NEXT: {{^x+\.\.\.$}}

#include "site.h"
#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

ssize_t __real_write(int descriptor, const void *bytes, size_t count);

ssize_t __wrap_write(int descriptor, const void *bytes, size_t count) {
  static unsigned calls;
  if (calls++ % 2)
    return __real_write(descriptor, bytes, count < 50 ? count : 50);
  errno = EINTR;
  return -1;
}

void *__wrap_mmap(void *address, size_t size, int access, int flags, int descriptor, off_t offset) {
  errno = ENOMEM;
  return MAP_FAILED;
}

int main(void) {
  static char long_name[1001];
  errno = EDOM;
  for (unsigned line = 1; line <= 1000; line++)
    violate("a.c", line, DIVIDE_BY_ZERO, DEFERRED);
  violate(memset(long_name, 'x', 1000), 1, DIVIDE_BY_ZERO, DEFERRED);
  close(STDERR_FILENO);
  violate("b.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  return errno != EDOM;
}
