// A trace starts at the checked function, and has a frame for each inlined call.
// DEFINE: %{traced} = -lobcheck_observe -o %t && env OBCHECK_STACK=1 OBCHECK_LOG=%t.log
// RUN: %obcc -g -O0 -static %s %{traced} %t 2>&1 | FileCheck %s
// RUN: %obcc -g -O2 -mcmodel=large %s %{traced} %t 2>&1 | FileCheck %s
// RUN: rm %t.log && %obcc -g -O2 %s %{traced} %t 2>&1 | FileCheck %s
// RUN: %python -m json.tool --compact %t.log | FileCheck %s --check-prefix=LOG
// LOG: "stack":[{"function":"twice","location":"{{[^"]*}}stack.c:{{[0-9:]+}}"},{"function":"outer",

// Without a symboliser, or without debug information, a frame has its file and offset.
// RUN: env PATH=/nowhere OBCHECK_STACK=1 %t 2>&1 | FileCheck %s --check-prefix=BARE -DNAME='??'
// RUN: %obcc -O2 %s %{traced} %t 2>&1 | FileCheck %s --check-prefix=BARE -DNAME=outer
// BARE: #0 [[NAME]] "{{.*}}stack.c.tmp" 0x{{[0-9a-f]+$}}

// RUN: env OBCHECK_STACK=0 %t 2>&1 | count 1

volatile int large = 2000000000, sink;

// CHECK: contract violation
// CHECK-NEXT: #0 twice {{.*}}stack.c:[[@LINE+1]]:
static int twice(int value) { return value * 2; }

// CHECK-NEXT: #1 outer {{.*}}stack.c:[[@LINE+1]]:
__attribute__((noinline)) void outer(void) { sink = twice(large); }

// CHECK-NEXT: #2 main {{.*}}stack.c:[[@LINE+1]]:
int main(void) { outer(); }
