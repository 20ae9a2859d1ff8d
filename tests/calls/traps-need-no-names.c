// RUN: %obcc -O2 %policy=observe -S %s -o - | FileCheck %s --check-prefix=NAMED
// RUN: %obcc -O2 %policy=quick-enforce -S %s -o - | FileCheck %s --implicit-check-not='int (int)'
// NAMED: same\000int (int)
// CHECK: same:
int same(int x) { return x; }
