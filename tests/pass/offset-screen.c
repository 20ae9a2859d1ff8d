// With or without the cheap test before it, an offset is reported exactly if it leaves the address
// space, or leads from or to null.
// RUN: %obcc -O0 %s -lobcheck_observe -o %t && %t
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t

#include <obcheck.h>
#include <stdint.h>
#include <stdio.h>

static int reports, wrong;
void obcheck_handle_violation(const obcheck_violation *violation) { reports++; }

static void expect(const char *form, uint64_t base, __int128 bytes) {
  __int128 end = base + bytes;
  int is_too_large = bytes > INT64_MAX || bytes < INT64_MIN;
  if (reports != (bytes && (!base || end <= 0 || end > UINT64_MAX || is_too_large)))
    wrong = printf("%s: %d reports for %#lx + %#lx\n", form, reports, base, (uint64_t)bytes);
  reports = 0;
}

void *volatile sink;
volatile int once = 1;
#define TRY(element, op, type)                                                                     \
  for (int round = 0; round < once; round++) {                                                     \
    sink = (element *)base op(type) index;                                                         \
    expect(#element #op #type, base, op(__int128)(type) index * (int)sizeof(element));             \
  }
#define BOTH_WAYS(element, type) TRY(element, +, type) TRY(element, -, type)
#define EACH_INDEX(element)                                                                        \
  BOTH_WAYS(element, uint8_t) BOTH_WAYS(element, int32_t) BOTH_WAYS(element, uint32_t)             \
  BOTH_WAYS(element, int64_t) BOTH_WAYS(element, uint64_t)

__attribute__((noinline)) static void try(uint64_t base, uint64_t index) {
  EACH_INDEX(char)
  EACH_INDEX(long)
  sink = (short *)base + (uint64_t)(int32_t)index;
  expect("negative int as unsigned", base, (__int128)(uint64_t)(int32_t)index * 2);
  for (int round = 0; round < once; round++) {
    sink = (long *)base + 1;
    expect("step", base, 8);
  }
}

int main(void) {
  static const uint64_t edges[] = {0, 1, 7, 8, 9, 1ul << 31, 1ul << 32, 1ul << 47, (1ul << 60) + 1,
                                   1ul << 62, INT64_MAX};
  enum { COUNT = sizeof edges / sizeof *edges };
  for (int base = 0; base < 2 * COUNT; base++)
    for (int index = 0; index < 2 * COUNT; index++)
      try(base % 2 ? -edges[base / 2] : edges[base / 2],
          index % 2 ? -edges[index / 2] : edges[index / 2]);
  return wrong != 0;
}
