// run: observe
// dies
// From null a large index reaches memory, so the first access proves nothing about the pointer.
#include <stdint.h>
char data[2];
char *volatile nothing;
__attribute__((noinline)) int sum(char *base, uintptr_t at) {
  int total = base[at]; // violates: null
  {
#pragma obcheck semantic("enforce")
    total += base[at + 1]; // violates: null
  }
  return total;
}
int main(void) { return sum(nothing, (uintptr_t)data); }
