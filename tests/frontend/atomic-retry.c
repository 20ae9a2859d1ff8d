// An atomic operation that has to try again is still one violation, and each try is replaced.
// RUN: %obcc -O0 %s -lobcheck_observe -o %t && %t | FileCheck %s
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t | FileCheck %s
#include <obcheck.h>
#include <stdio.h>

_Atomic int share = 10;
volatile int nobody;
int reports;

// This runs between the load and the swap, so it has the effect of another thread.
void obcheck_handle_violation(const obcheck_violation *violation) {
  if (++reports < 10)
    share += 100;
}

int main(void) {
  // CHECK: 110 after 1
  // CHECK: 210 after 2
  for (int round = 0; round < 2; round++) {
    int rest = share %= nobody;
    printf("%d after %d\n", rest, reports);
  }
}
