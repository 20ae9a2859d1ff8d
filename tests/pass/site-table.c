// A proven check leaves no record, and the table needs no relocation at load time.
// RUN: %obcc -O2 -fPIC -c %s -o %t.o
// RUN: llvm-readelf -p .rodata %t.o | FileCheck %s --implicit-check-not=vanishes
// RUN: llvm-readelf -S %t.o | FileCheck %s --check-prefix=SECTIONS --implicit-check-not=.data --implicit-check-not=.rela.rodata
// CHECK: stays
// SECTIONS: .rodata
int vanishes(short a, short b) { return a + b; }
int stays(int a, int b) { return a + b; }
