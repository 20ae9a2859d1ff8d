// A program without the C library or thread-local storage brings a handler, or write and abort.
// REQUIRES: x86_64
// DEFINE: %{build} = %obcc -O2 -ffreestanding -nostdlib -static %s -o %t
// DEFINE: %{status} = sh -c '"$0" 2>&1; echo status $?' %t

// RUN: %{build} -fuse-ld=bfd -lobcheck_observe && %{status} | FileCheck %s --check-prefixes=CHECK,OBSERVE
// RUN: %{build} -fuse-ld=lld -lobcheck_enforce && %{status} | FileCheck %s --check-prefixes=CHECK,ENFORCE
// CHECK: freestanding.c:{{.*}}: contract violation ({{.*}}): 2147483647 + 1 does not fit in 'int'
// OBSERVE-NEXT: freestanding.c:{{.*}} [integer-divide-by-zero]
// OBSERVE-NEXT: status 0
// ENFORCE-NEXT: status 42

// RUN: %{build} -DHANDLER -fuse-ld=lld -lobcheck_observe
// RUN: %{status} | FileCheck %s --check-prefixes=HANDLER,GOES-ON
// RUN: %{build} -DHANDLER -fuse-ld=bfd -lobcheck_enforce
// RUN: %{status} | FileCheck %s --check-prefixes=HANDLER,TRAPS
// HANDLER: {{^}}2147483647 + 1 does not fit in 'int'
// GOES-ON-NEXT: {{^}}2147483647 + 1 does not fit in 'int'
// GOES-ON-NEXT: {{^}}1 / 0 divides by zero in 'int'
// GOES-ON-NEXT: status 0
// TRAPS: status 132

// A definition of _start says as much as -ffreestanding.
// RUN: %obcc -O2 -nostdlib %s -o %t -lobcheck_observe
// RUN: %{status} | FileCheck %s --check-prefixes=CHECK,OBSERVE

#include <obcheck.h>

enum { WRITE = 1, EXIT = 60 };

static long system_call(long number, long first, const void *second, long third) {
  __asm__ volatile("syscall" : "+a"(number) : "D"(first), "S"(second), "d"(third) : "rcx", "r11", "memory");
  return number;
}

#ifdef HANDLER
void obcheck_handle_violation(const obcheck_violation *violation) {
  for (const char *letter = obcheck_violation_comment(violation); *letter; letter++)
    system_call(WRITE, 1, letter, 1);
  system_call(WRITE, 1, "\n", 1);
  obcheck_default_handler(violation);
}
#else
long write(int descriptor, const void *bytes, unsigned long count) {
  return system_call(WRITE, descriptor, bytes, count);
}

void abort(void) {
  for (;;)
    system_call(EXIT, 42, 0, 0);
}
#endif

volatile int most = 2147483647, zero, sink;

__attribute__((force_align_arg_pointer)) void _start(void) {
  for (int round = 0; round < 2; round++)
    sink = most + 1;
  sink = 1 / zero;
  system_call(EXIT, 0, 0, 0);
}
