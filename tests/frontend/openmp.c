// The bodies of OpenMP regions are checked, and their loops keep their form.
// RUN: %obcc -fopenmp -O1 -S -emit-llvm %policy=quick-enforce %s -o - | FileCheck %s

// CHECK: define internal void @scale.omp_outlined
// CHECK: @llvm.smul.with.overflow.i32
// CHECK: @llvm.ubsantrap
void scale(int *values, int count, int by, int *total) {
#pragma omp parallel for
  for (int i = 0; i < count; ++i) {
    values[i] *= by;
#pragma omp atomic
    *total += 1;
  }
}
