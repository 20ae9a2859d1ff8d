// A profile keeps cold loops, and short ones, from being copied.
// RUN: %obcc -O2 -fprofile-generate %s -lobcheck_observe -o %t
// RUN: env LLVM_PROFILE_FILE=%t.raw %t && llvm-profdata merge %t.raw -o %t.data
// RUN: %obcc -O2 -fprofile-use=%t.data -c %s -o %t.o -fno-caret-diagnostics -Rpass=obcheck \
// RUN:   -Rpass-missed=obcheck 2>&1 | grep ' loop' | FileCheck %s
int values[1000];

#define SUM(name)                                    \
  __attribute__((noinline, weak)) int name(int n) {  \
    int total = 0;                                   \
    for (int i = 0; i < n; i++) total += values[i];  \
    return total;                                    \
  }
SUM(long_runs)  // CHECK: :[[@LINE]]:1: remark: made a copy
SUM(short_runs) // CHECK: :[[@LINE]]:1: remark: the loop keeps its checks: it has too few iterations
SUM(never_run)  // CHECK-NOT: :[[@LINE]]:1: remark: made a copy

int main(void) {
  int total = 0;
  for (int i = 0; i < 100000; i++)
    total |= short_runs(4) | (i % 100 ? 0 : long_runs(1000));
  return total;
}
