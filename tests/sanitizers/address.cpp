// Code that is compiled to recover goes on under observe, and each finding gets its identifier.
// RUN: %sancxx -w -fsanitize=address -fsanitize-recover=address %s -lobcheck_observe -o %t
// RUN: %t 2> %t.err && grep 'contract violation' %t.err | FileCheck %s

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

volatile int sink;
int global[2];

template <class T> T *hidden(T *volatile pointer) { return pointer; }

const int &smaller(const int &left, const int &right) { return left < right ? left : right; }

int &local() {
  int value = 1;
  return *hidden(&value);
}

auto counter() {
  int count = 0;
  return [&] { return count; };
}

void dangling() {
  int *freed = hidden(new int);
  delete freed;
  // CHECK: address.cpp:[[@LINE+1]]:10: contract violation (observe): heap-use-after-free: READ of size 4 at 0x{{[0-9a-f]+}} [address-sanitizer] {basic.compound.invalid.pointer}
  sink = *freed;
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} attempting double-free {{.*}} {basic.compound.invalid.pointer}
  delete freed;
  const int &temporary = smaller(1, 2);
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} stack-use-after-scope: {{.*}} {basic.compound.invalid.pointer}
  sink = temporary;
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} stack-use-after-return: {{.*}} {basic.compound.invalid.pointer}
  sink = local();
  // CHECK-NEXT: address.cpp:23:{{.*}} stack-use-after-return: {{.*}} {basic.compound.invalid.pointer}
  sink = counter()();
}

void overruns() {
  int on_stack[2] = {};
  char *one = hidden((char *)calloc(1, 1)), *none = hidden((char *)malloc(0));
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} stack-buffer-overflow: {{.*}} {expr.add.out.of.bounds}
  sink = hidden(on_stack)[2];
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} global-buffer-overflow: {{.*}} {expr.add.out.of.bounds}
  sink = hidden(global)[2];
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} heap-buffer-overflow: {{.*}} {expr.add.out.of.bounds}
  sink = one[1];
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} heap-buffer-overflow: {{.*}} {basic.stc.alloc.zero.dereference}
  sink = none[0];

  // The place is the program's call, not the sanitizer's version of the C library.
  *one = 'a';
  char copy[8];
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} heap-buffer-overflow: READ of size 8 {{.*}} {expr.add.out.of.bounds}
  memcpy(copy, one, sizeof copy);
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} heap-buffer-overflow: {{.*}} {expr.add.out.of.bounds}
  snprintf(copy, sizeof copy, "%s!", one);
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} memcpy-param-overlap [address-sanitizer]{{$}}
  memcpy(copy, hidden(copy) + 1, 4);
  free(one);
  free(none);
}

void mismatches() {
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} (operator new [] vs operator delete) {{.*}} {expr.delete.mismatch}
  delete hidden(new int[2]);
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} (malloc vs operator delete []) {{.*}} {expr.delete.array.mismatch}
  delete[] hidden((int *)malloc(8));
  // CHECK-NEXT: address.cpp:[[@LINE+1]]:{{.*}} (operator new vs free) [address-sanitizer]{{$}}
  free(hidden(new int));
}

int main() {
  dangling();
  overruns();
  mismatches();
  // CHECK-NOT: contract violation
}
