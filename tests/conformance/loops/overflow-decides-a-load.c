// stops
// Only the wrapped product leads to `unmapped`. Its report must come before the crash.
#include <sys/mman.h>
int data[100];
volatile int sink, factor = 4;
__attribute__((noinline)) int pick(const int *a, const int *unmapped, int n, int k) {
  int s = 0;
  for (int i = 0; i < n; i++)
    if (a[i] * k < 0) s ^= unmapped[i]; // violates: signed-integer-overflow
  return s;
}
int main(void) {
  data[50] = 0x30000000;
  sink = pick(data, mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 100, factor);
}
