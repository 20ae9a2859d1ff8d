// At -O3 LLVM would test `*mode` before the loop, and so crash ahead of the report.
// RUN: %obcc -O3 %policy=enforce %s -o %t -lobcheck_rt
// RUN: not --crash %t 2>&1 | %reports %s

#include <sys/mman.h>

float data[100];
volatile int count = 100, large = 0x7fffffff;

__attribute__((noinline)) int fill(float *out, const short *mode, int n, int step) {
  int total = step;
  for (long i = 0; i != n; i++) {
    total += step; // violates: signed-integer-overflow
    out[i] = 1;
    if (*mode == 9)
      break;
  }
  return total;
}

int main(void) {
  return fill(data, mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), count, large);
}
