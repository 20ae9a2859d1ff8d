// stops
// The loop walks down. The overflow is in the very iteration that would leave the mapping.
#include <sys/mman.h>
#include <unistd.h>
int data[300];
volatile int sink, count = 300, factor = 4;
__attribute__((noinline)) int mix(const int *a, const short *b, int n, int k) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    s ^= a[i] * k; // violates: signed-integer-overflow
    s ^= b[-i];
  }
  return s;
}
int main(void) {
  long page = sysconf(_SC_PAGESIZE);
  char *start = mmap(0, 2 * page, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(start, page, PROT_NONE);
  data[100] = 0x30000000;
  sink = mix(data, (short *)(start + page) + 99, count, factor);
}
