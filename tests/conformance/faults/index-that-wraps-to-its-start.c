// The replacement is the address of the first element, so the two stores meet.
// stdout: 2
#include <stdio.h>
volatile long huge = 1L << 62;
__attribute__((noinline)) int set(int *p, long i) {
  p[0] = 1;
  p[i | 1L << 62] = 2; // violates: pointer-overflow
  return p[0];
}
int main(void) {
  static int cell;
  printf("%d\n", set(&cell, huge));
}
