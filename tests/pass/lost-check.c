// If CodeGen emits something that a locator does not know, the check is not lost in silence.
// RUN: %obcc -S -emit-llvm -Xclang -disable-llvm-passes -fplugin-arg-obcheck-verify %s -o %t.ll
// RUN: %opt -passes=obcheck -disable-output %t.ll
// RUN: sed 's/add nsw/xor/' %t.ll | not %opt -passes=obcheck -disable-output 2>&1 | FileCheck %s --check-prefixes=CHECK,ERROR
// RUN: %obcc -S -emit-llvm -Xclang -disable-llvm-passes -gline-tables-only %s -o %t.ll
// RUN: sed 's/add nsw/xor/' %t.ll | %opt -passes=obcheck -pass-remarks-analysis=obcheck -disable-output 2>&1 | FileCheck %s

// ERROR: error: obcheck: internal error:
// CHECK: lost-check.c:[[@LINE+1]]:34: no signed-integer-overflow check here: obcheck does not recognise the code that Clang emitted
int sum(int a, int b) { return a + b; }
