// Every number of the window is data somewhere, also beside storage that was never written.
// RUN: %obcc -O0 %policy=objects=enforce %s -lobcheck_rt -o %t && %t
// RUN: %obcc -O2 %policy=objects=enforce %s -lobcheck_rt -o %t && %t
#include <stdint.h>
#include <stdlib.h>

struct pair {
  uint32_t value, unset;
};
volatile uint64_t sink;

__attribute__((noinline)) static void set(uint32_t *place, uint32_t value) { *place = value; }

int main(void) {
  struct pair *pair = malloc(sizeof *pair);
  uint64_t *wide = malloc(sizeof *wide);
  for (uint32_t value = 0x7f9ffff0; value < 0x7fc00010; value++) {
    uint32_t local;
    set(&local, value), set(&pair->value, value);
    *(volatile uint64_t *)wide = value;
    if (local != value || pair->value != value || *wide != value)
      return 1;
  }
}
