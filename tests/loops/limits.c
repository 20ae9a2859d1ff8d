// Vector code reports exactly the results that do not fit, however near to the limit they are.
// Each run has one pair of operands, among small ones, in a place that moves through the lanes.
// DEFINE: %{run} = %obcc -O2 %s -o %t %policy=observe -lobcheck_rt -Rpass=obcheck -fno-caret-diagnostics -lm
// RUN: %{run} 2>&1 | FileCheck %s
// RUN: %t
// RUN: %if avx2 %{ %{run} -mavx2 2>&1 | FileCheck %s && %t %}
#include <fenv.h>
#include <limits.h>
#include <obcheck.h>
#include <stdio.h>

enum { COUNT = 48 };
static int a[COUNT], b[COUNT], out[COUNT], reports;
static float reals[COUNT];

void obcheck_handle_violation(const obcheck_violation *violation) {
  (void)violation;
  reports++;
}

// CHECK-COUNT-6: as vector code
#define LOOP(name, statement)                                                                      \
  __attribute__((noinline)) int name(int x, int n) {                                               \
    int total = x;                                                                                 \
    for (int i = 0; i < n; i++)                                                                    \
      statement;                                                                                   \
    return total;                                                                                  \
  }
LOOP(add, out[i] = a[i] + b[i])
LOOP(subtract, out[i] = a[i] - b[i])
LOOP(multiply, out[i] = a[i] * b[i])
LOOP(scale, out[i] = b[i] * -7)
LOOP(sum, total += b[i])
LOOP(convert, out[i] = (int)reals[i] + x)

#pragma obcheck semantic("assume")

static int failures;
static volatile int count = COUNT;

static void expect(int (*loop)(int, int), int x, int y, long long exact) {
  static unsigned place;
  place = (place + 5) % COUNT;
  a[place] = x, b[place] = y, reals[place] = (float)y, reports = 0;
  loop(x, count);
  a[place] = b[place] = 0, reals[place] = 0;
  if (reports != (exact < INT_MIN || exact > INT_MAX))
    failures++, printf("%d reports for %d and %d, whose result is %lld\n", reports, x, y, exact);
}

static void try_pair(long long x, long long y) {
  if (x != (int)x || y != (int)y)
    return;
  expect(add, x, y, x + y);
  expect(subtract, x, y, x - y);
  expect(multiply, x, y, x * y);
  expect(scale, x, y, y * -7);
  expect(sum, x, y, x + y);
  if (y % 128 == 0)
    expect(convert, x, y, x + y);
}

int main(void) {
  const int modes[] = {FE_TONEAREST, FE_TOWARDZERO, FE_UPWARD, FE_DOWNWARD};
  const long long limits[] = {INT_MIN, INT_MAX, 1LL << 31};
  for (int mode = 0; mode < 4; mode++) {
    fesetround(modes[mode]);
    for (long long size = 1; size <= 1LL << 31; size += size < 200 ? 1 : size / 100)
      for (int side = 0; side < 6; side++)
        for (long long near = -1, x = side % 2 ? size : -size; near <= 1; near++) {
          long long limit = limits[side / 2];
          try_pair(x, limit / x + near), try_pair(limit / x + near, x);
          try_pair(x, limit - x + near), try_pair(x, x - limit + near);
          try_pair(x, ((limit - x) / 128 + near) * 128);
        }
  }
  return failures != 0;
}
