// stops
// Only the store makes the product overflow, so a test that leaves the store out would miss that.
#include <sys/mman.h>
short data[100];
volatile int count = 100, factor = 1 << 20;
__attribute__((noinline)) int fill(short *out, const short *in, const int *const *bias, int n,
                                   int k) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    out[i] = 30000;
    s ^= in[i] * k; // violates: signed-integer-overflow
    s ^= **bias + i;
  }
  return s;
}
int main(void) {
  return fill(data, data, mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), count,
              factor);
}
