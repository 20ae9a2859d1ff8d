// After its report, an access through null faults. A link-time optimiser must not drop it, and with
// it the code that the report returns to.
// RUN: %obcc -O2 -flto -fuse-ld=lld %s -lobcheck_observe -o %t
// RUN: not --crash %t 2>&1 | %reports %s
// RUN: %obcc -O2 -flto -S -emit-llvm %s -o - | opt -O2 -S | FileCheck %s

volatile int first = 1, second = 2;

// CHECK-LABEL: @sum(
// CHECK: load i64
__attribute__((noinline)) long sum(int i, int j) {
  long *p = 0;
  long total = p[i & 7]; // violates: null
  return total ^ (100 / j);
}

int main(void) { return (int)sum(first, second); }
