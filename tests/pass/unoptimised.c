// Unoptimised code reports by an ordinary call, so the fast instruction selector compiles all of it.
// REQUIRES: x86_64
// RUN: %obcc -O0 -S %s -o - -Rpass-missed=sdagisel 2> %t.remarks | FileCheck %s
// RUN: not grep -P 'FastISel missed(?!.*llvm.reloc.none)' %t.remarks
// CHECK-NOT: #APP
// CHECK:     callq *__obcheck_x86_64_call@GOTPCREL(%rip)
// CHECK-NOT: #APP

int mix(int a, int b, const int *p) { return (a * 3 + p[b]) / b - (a << b); }
