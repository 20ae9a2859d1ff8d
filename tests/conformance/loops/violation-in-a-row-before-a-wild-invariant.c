// stops
// The whole of the first row, with its overflow, comes before the load of `*rows`.
#include <sys/mman.h>
volatile int side = 50, first = 0x7fffffff - 20;
__attribute__((noinline)) void totals(long *const *rows, int start, int n) {
  for (int y = 0; y < n; y++) {
    int bits = 0;
    for (int x = 0; x < n; x++)
      bits ^= start + x; // violates: signed-integer-overflow
    (*rows)[y] = bits;
  }
}
int main(void) {
  totals(mmap(0, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), first, side);
}
