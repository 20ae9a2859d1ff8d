// An access through null can reach memory if its index is large. After its report the code that
// follows is still there, with its tests for null and its checks.
// RUN: %obcc -O0 %s -lobcheck_observe -o %t && %t | FileCheck %s
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t | FileCheck %s
// RUN: %obcc -O2 -flto -fuse-ld=lld %s -lobcheck_observe -o %t && %t | FileCheck %s
#include <obcheck.h>
#include <stdio.h>

char cell = 7;
char *volatile nothing;
volatile long address;
volatile int most = 2147483647;

void obcheck_handle_violation(const obcheck_violation *v) { puts(obcheck_violation_check(v)); }

__attribute__((noinline)) static int tested_later(char *p, long index) {
  int sum = p[index];
  if (p)
    sum += *(volatile char *)p;
  return sum;
}

__attribute__((noinline)) static int constant_null(long index) {
  char *p = 0;
  int sum = p[index];
  return sum + most;
}

int main(void) {
  address = (long)&cell;
  // CHECK:      null
  // CHECK-NEXT: 7
  printf("%d\n", tested_later(nothing, address));
  // CHECK-NEXT: null
  // CHECK-NEXT: signed-integer-overflow
  // CHECK-NEXT: -2147483642
  printf("%d\n", constant_null(address));
}
