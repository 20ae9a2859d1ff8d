// stops
// The loop would run off its mapping, but an overflow in the last element comes first.
#include <sys/mman.h>
#include <unistd.h>
volatile int sink, count = 5000;
__attribute__((noinline)) int squares(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++)
    s ^= a[i] * a[i]; // violates: signed-integer-overflow
  return s;
}
int main(void) {
  long page = sysconf(_SC_PAGESIZE);
  char *start = mmap(0, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(start + page, page, PROT_NONE);
  int *end = (int *)(start + page);
  end[-1] = 1 << 20;
  sink = squares(end - 100, count);
}
