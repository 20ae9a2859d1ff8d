// A handler can unwind through the checked function, however many operands it passed.
// RUN: %obcc -O0 -rdynamic %s -lobcheck_observe -o %t && %t | FileCheck %s
// RUN: %obcc -O2 -rdynamic %s -lobcheck_observe -o %t && %t | FileCheck %s

#include <execinfo.h>
#include <limits.h>
#include <obcheck.h>
#include <setjmp.h>

static jmp_buf next;
volatile int max = INT_MAX, zero, sink, *volatile nowhere;

void obcheck_handle_violation(const obcheck_violation *violation) {
  void *frames[32];
  backtrace_symbols_fd(frames, backtrace(frames, 32), 1);
  obcheck_leave_handler();
  longjmp(next, 1);
}

// CHECK: (no_operand+
// CHECK-NEXT: (main+
__attribute__((noinline)) void no_operand(void) { sink = *nowhere; }

// CHECK: (one_operand+
// CHECK-NEXT: (main+
__attribute__((noinline)) void one_operand(void) { sink = max / zero; }

// CHECK: (two_operands+
// CHECK-NEXT: (main+
__attribute__((noinline)) void two_operands(void) { sink = max * max; }

int main(void) {
  if (!setjmp(next))
    no_operand();
  if (!setjmp(next))
    one_operand();
  if (!setjmp(next))
    two_operands();
}
