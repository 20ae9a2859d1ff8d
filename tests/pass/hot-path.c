// The hot path is the operation and one branch: no spill, and no copy for the report.
// RUN: %obcc --target=x86_64-linux-gnu -O2 -S %s -o - | FileCheck %s
// RUN: %obcc --target=x86_64-linux-gnu -O2 -S %s -o - %policy=assume,core=quick-enforce -fplugin-arg-obcheck-merge-traps | FileCheck %s --check-prefix=TRAP

// CHECK-LABEL: add:
// CHECK:       addl
// CHECK-NEXT:  jo
// CHECK:       retq
// CHECK:       #APP
// CHECK-NEXT:  callq .Lobcheck.stub.__obcheck_x86_64_cmp
// CHECK-NOT:   push
// CHECK:       cmpl %esi, %eax
// CHECK-NEXT:  #NO_APP
int add(int a, int b) { return a + b; }

// An offset from a positive address needs no other test.
// CHECK-LABEL: element:
// CHECK:       testq %rdi, %rdi
// CHECK-NEXT:  jle
// CHECK-NOT:   j
// CHECK:       retq
int *element(int *p, unsigned i) { return p + i; }

// That test does for the null check too.
// CHECK-LABEL: byte:
// CHECK:       testq %rdi, %rdi
// CHECK-NEXT:  jle
// CHECK-NOT:   j
// CHECK:       retq
char byte(char *p, unsigned i) { return p[i]; }

// Where traps are merged, an access near null traps by itself. One far from it may not.
// TRAP-LABEL: near:
// TRAP-NOT:   test
// TRAP:       retq
// TRAP-LABEL: far:
// TRAP:       testq %rdi, %rdi
int near(int *p) { return p[1023]; }
int far(int *p) { return p[1024]; }

// CHECK-LABEL: .Lobcheck.stub.__obcheck_x86_64_cmp:
// CHECK:       jmpq *__obcheck_x86_64_cmp@GOTPCREL(%rip)
