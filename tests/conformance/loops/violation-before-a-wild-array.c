// stops
// The scan reads both arrays, but the overflow comes before the first load from the second.
#include <sys/mman.h>
int data[100] = {0x30000000};
volatile int sink, count = 100, factor = 4;
__attribute__((noinline)) int mix(const int *a, const int *b, int n, int k) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    s ^= a[i] * k; // violates: signed-integer-overflow
    s ^= b[i] + k;
  }
  return s;
}
int main(void) {
  sink = mix(data, mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), count, factor);
}
