// stops
// The test before the loop needs `*gain`, but the overflow comes before that load.
#include <sys/mman.h>
long out[100];
volatile int count = 100, first = 0x40000000;
__attribute__((noinline)) void ramp(long *o, const int *const *gain, int start, int n) {
  for (int i = 0; i < n; i++) {
    int level = (start + i) * 2; // violates: signed-integer-overflow
    o[i] = level ^ (**gain + i);
  }
}
int main(void) {
  ramp(out, mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), first, count);
}
