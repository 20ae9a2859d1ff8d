// AArch64 has no entry that keeps the registers, so a cold path makes an ordinary call.
// DEFINE: %{compile} = %obcc --target=aarch64-linux-gnu -O2 -S %s -o -
// RUN: %{compile} -emit-llvm | FileCheck %s --check-prefix=IR --implicit-check-not='call {{.*}}asm'
// RUN: %{compile} | FileCheck %s --check-prefix=CALL
// RUN: %{compile} %policy=quick-enforce | FileCheck %s --check-prefix=TRAP --implicit-check-not=__obcheck
// RUN: %{compile} %policy=ignore | FileCheck %s --check-prefix=IGNORE --implicit-check-not=__obcheck

// IR-LABEL: @add(
// IR: @llvm.sadd.with.overflow.i32
// IR: call void @__obcheck_violation(ptr {{.*}}@obcheck.sites{{.*}}, i64 %{{.*}}, i64 %{{.*}})
// CALL-LABEL: add:
// CALL: adds
// CALL-NEXT: b.vs
// CALL: ret
// CALL: bl __obcheck_violation
// TRAP-LABEL: add:
// TRAP: adds w0, w0, w1
// TRAP-NEXT: b.vs
// TRAP: brk
// IGNORE-LABEL: add:
// IGNORE: add w0, w1, w0
// IGNORE-NEXT: ret
int add(int a, int b) { return a + b; }

// `long double` has 128 bits here, so it is passed in memory, and `char` has no sign.
// IR-LABEL: @narrow(
// IR: alloca [2 x i64]
// IR: fcmp {{.*}} fp128 %{{.*}}, 0xL0000000000000000{{4007|BFFF}}000000000000
// IR: call void @__obcheck_violation(
char narrow(long double value) { return value; }

// The copy without checks is vectorised for this target too.
// IR-LABEL: @scale(
// IR: mul {{.*}}<4 x i32>
// TRAP-LABEL: scale:
// TRAP: mul v{{[0-9]+}}.4s
void scale(int *restrict out, const int *restrict in, int count, int by) {
  for (int i = 0; i < count; ++i)
    out[i] = in[i] * by;
}
