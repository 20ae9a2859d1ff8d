// Code that cannot be vectorised as it stands gets a copy with guards. A violation leaves the copy,
// and is reported once, in order, after the stores that precede it.
// DEFINE: %{build} = %obcc -O2 %s -o %t %policy=observe -lobcheck_rt -fno-caret-diagnostics
// RUN: %{build} -Rpass=obcheck 2>&1 | FileCheck %s --check-prefix=REMARK
// RUN: %t | FileCheck %s --match-full-lines
// RUN: %{build} -fplugin-arg-obcheck-verify && %t | FileCheck %s --match-full-lines
// RUN: %{build} -O0 && %t | FileCheck %s --match-full-lines
// RUN: %{build} -Rpass=obcheck -fplugin-arg-obcheck-no-loop-copies 2> %t.remarks
// RUN: not grep 'made a copy' %t.remarks
#include <limits.h>
#include <obcheck.h>
#include <stdio.h>

struct node {
  struct node *next;
  int value;
};
struct totals {
  int sum, count;
};

static const int *watched;

void obcheck_handle_violation(const obcheck_violation *violation) {
  printf("%s with %d\n", obcheck_violation_check(violation), *watched);
}

__attribute__((noinline)) void add_up(const struct node *node, struct totals *totals) {
  // REMARK-DAG: guards.c:[[@LINE+1]]:3: remark: made a copy of the loop with guards for checks
  for (; node; node = node->next) {
    totals->count += 1;
    totals->sum += node->value;
  }
}

#define ROW(i)                                                                                     \
  out[i] = in[0] * in[4 + i] + in[1] * in[8 + i] + in[2] * in[12 + i] + in[3] * in[16 + i]

// REMARK-DAG: remark: made a copy with one test for 28 checks of arithmetic
__attribute__((noinline)) void multiply(int *restrict out, const int *restrict in) {
  ROW(0), ROW(1), ROW(2), ROW(3);
}

int main(void) {
  struct node list[4] = {{list + 1, 1}, {list + 2, 2}, {list + 3, 3}, {0, 4}};
  struct totals totals = {0, 0};
  watched = &totals.count;
  add_up(list, &totals);
  printf("%d\n", totals.sum); // CHECK: 10

  list[2].value = INT_MAX;
  add_up(list, &totals);      // CHECK-NEXT: signed-integer-overflow with 7
  printf("%d\n", totals.sum); // CHECK-NEXT: -2147483632

  _Alignas(128) static int in[20] = {1, 2, 3, 4, 5, 6, 7, 8}, out[4];
  watched = &out[1];
  multiply(out, in);
  printf("%d\n", out[2]); // CHECK-NEXT: 7

  // This is legal, but too large for the one test.
  in[6] = INT_MAX;
  multiply(out, in);
  printf("%d\n", out[2]); // CHECK-NEXT: 2147483647

  in[5] = 9, in[10] = 1;
  multiply(out, in);      // CHECK-NEXT: signed-integer-overflow with 9
  printf("%d\n", out[2]); // CHECK-NEXT: -2147483647
}
