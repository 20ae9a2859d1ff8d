// A function with thousands of checks gets no block for each, and reports just the same.
// RUN: %obcc --target=x86_64-linux-gnu -O2 -S -emit-llvm %s -o - | grep -c '^obcheck.failed\|^[0-9]*:' \
// RUN:   | awk '{ exit !($1 < 200) }'
// RUN: %obcc -O0 %s -lobcheck_observe -o %t && %t > %t.expected
// RUN: FileCheck %s < %t.expected
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t | diff %t.expected -
// RUN: %obcc -O2 -flto -fuse-ld=lld %s -lobcheck_observe -o %t && %t | diff %t.expected -

#include <obcheck.h>
#include <stdio.h>
#include <string.h>

static _Alignas(8) char bytes[64];
static unsigned long trace, counts[4];

void obcheck_handle_violation(const obcheck_violation *violation) {
  static const char *const checks[] = {"alignment", "signed-integer-overflow",
                                       "integer-divide-by-zero", "shift-exponent"};
  for (int i = 0; i < 4; i++)
    counts[i] += !strcmp(checks[i], obcheck_violation_check(violation));
  trace = trace * 31 + obcheck_violation_line(violation);
  // The message on alignment has an address, which differs between builds.
  if (strcmp(checks[0], obcheck_violation_check(violation)))
    for (const char *letter = obcheck_violation_comment(violation); *letter; letter++)
      trace = trace * 31 + *letter;
  trace += bytes[9];
}

#define FIVE(x) x x x x x
#define STEP p[2] = p[0] * k + 77; k += k / p[1] + (p[2] >> k); p[0] ^= k + 1000000007;

__attribute__((noinline)) int mix(int *p, int k) {
  FIVE(FIVE(FIVE(STEP STEP STEP STEP)))
  return k;
}

// CHECK: 0 {{[1-9][0-9]* [1-9][0-9]* [1-9][0-9]*}}
// CHECK: 2500 {{[1-9][0-9]* [1-9][0-9]* [1-9][0-9]*}}
int main(void) {
  for (volatile int offset = 0; offset < 2; offset++) {
    int result = mix((int *)(bytes + offset), 40 + offset);
    printf("%lu %lu %lu %lu %d %lx\n", counts[0], counts[1], counts[2], counts[3], result, trace);
    memset(bytes, 0, sizeof bytes);
  }
}
