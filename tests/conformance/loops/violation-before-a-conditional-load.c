// stops
// The load would crash, but the overflow comes first.
#include <sys/mman.h>
int data[100] = {0x30000000};
volatile int sink, factor = 4;
__attribute__((noinline)) int pick(const int *a, const int *unmapped, int n, int k) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    s ^= a[i] * k; // violates: signed-integer-overflow
    if (i > k) s ^= unmapped[i];
  }
  return s;
}
int main(void) {
  sink = pick(data, mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 100, factor);
}
