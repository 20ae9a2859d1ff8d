// RUN: %obcc -O2 %policy=assume -S -emit-llvm %s -o - | FileCheck %s
// CHECK-LABEL: @assumed(
// CHECK: add nsw
int assumed(int x) { return x + 1; }
// CHECK-LABEL: @exempt(
// CHECK: add i32
__attribute__((no_sanitize("undefined"))) int exempt(int x) { return x + 1; }
// CHECK-LABEL: @wraps(
// CHECK: add i32
int wraps(int __ob_wrap x) { return x + 1; }
// CHECK-LABEL: @traps(
// CHECK: call void @llvm.{{.*}}trap
unsigned traps(unsigned __ob_trap x) { return x + 1; }
