// A load through null that the optimiser drops is reported. The program goes on, and sees what
// the handler wrote.
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t | FileCheck %s
#include <obcheck.h>
#include <stdio.h>
int violations;
int *volatile nothing;
int never;
void obcheck_handle_violation(const obcheck_violation *v) { (void)v; violations++; }
static int peek(int *p) { return *p; }
int main(void) {
  int *p = nothing;
  violations = 0;
  (void)peek(p);
  int unused = p[1];
  (void)unused;
  printf("%d\n", violations); // CHECK: 2
  violations = 0;
  int sunk = *nothing;
  if (never)
    printf("%d\n", sunk);
  printf("%d\n", violations); // CHECK: 1
}
