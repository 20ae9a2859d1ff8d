// Markers leave contraction alone, and respect the options that define a conversion.
// DEFINE: %{emit} = %obcc -O0 -S -emit-llvm %policy=quick-enforce %s -o -
// RUN: %{emit} | FileCheck %s --implicit-check-not=fdiv
// RUN: %{emit} -ffp-model=strict | FileCheck %s --check-prefix=STRICT --implicit-check-not='call {{.*}}fdiv'
// RUN: %{emit} -fno-strict-float-cast-overflow | FileCheck %s --check-prefix=DEFINED

// CHECK: @llvm.fmuladd.f64
// CHECK: @llvm.ubsantrap
// STRICT-NOT: = {{fcmp|fptosi}}
// STRICT: @llvm.experimental.constrained.fcmp.f64
// STRICT: @llvm.ubsantrap
// DEFINED: @llvm.fptosi.sat
// DEFINED-NOT: @llvm.ubsantrap
int accumulate(int total, double x, double y) { return total += x * y; }
