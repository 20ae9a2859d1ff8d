// policy: unsigned-shift-base=deferred
// stdout: 80000000 0 fffffff0 0
#include <stdio.h>
volatile unsigned one = 1, two = 2;
int main(void) {
  unsigned top = one << 31;
  unsigned lost = two << 31; // violates: unsigned-shift-base
  unsigned mask = ~0U << 4; // violates: unsigned-shift-base
  unsigned long wide = top;
  wide <<= 33; // violates: unsigned-shift-base
  printf("%x %x %x %lx\n", top, lost, mask, wide);
}
