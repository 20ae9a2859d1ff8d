// With `verify` a proved check still runs. Here each proof rests on an assumption that is false.
// DEFINE: %{build} = %obcc -O2 %s -o %t -fplugin-arg-obcheck-verify
// RUN: %{build} %policy=assume,core=observe -lobcheck_rt -Rpass=obcheck -Rpass-missed=obcheck \
// RUN:   2>&1 | FileCheck %s --check-prefix=REMARKS
// RUN: %t
// RUN: not --crash %t 1 2>&1 | FileCheck %s --check-prefix=PROVED
// RUN: not --crash %t 1 2 2>&1 | FileCheck %s --check-prefix=COPIED

// It needs no runtime.
// RUN: %{build} %policy=assume,core=quick-enforce
// RUN: not --crash %t 1 2>&1 | FileCheck %s --check-prefix=PROVED

// Without it, the checks are gone.
// RUN: %obcc -O2 %s -o %t %policy=assume,core=quick-enforce && %t 1 && %t 1 2

volatile int sink;
char text[] = "ten letters";

__attribute__((noinline)) int scale(int x) {
  __builtin_assume(x >= 0 && x < 100);
  // PROVED: obcheck: internal error: {{.*}}verify.c:[[@LINE+1]]:12: the signed-integer-overflow check fails
  return x * 1000;
}

// Only the test before the loop can bound this sum, and it takes the step to be small.
// REMARKS-DAG: verify.c:[[@LINE+5]]:3: remark: made a copy of the loop without checks
// REMARKS-DAG: verify.c:[[@LINE+6]]:{{.*}} remark: kept the signed-integer-overflow check
__attribute__((noinline)) long add_up(const char *in, long step, int n) {
  __builtin_assume((unsigned long)step < 100);
  long total = 0;
  for (int i = 0; i < n; i++)
    // COPIED: obcheck: internal error: {{.*}}verify.c:[[@LINE+1]]:11: the signed-integer-overflow check fails
    total += in[i] ? step : 1;
  return total;
}

int main(int count, char **arguments) {
  sink = scale(count == 2 ? 1 << 30 : 5);
  sink = add_up(text, count == 3 ? 1L << 62 : 5, 7 + count);
}
