// flags: -ffast-math
// stdout: 0
#include <stdio.h>
#include <string.h>
volatile unsigned nan_bits = 0x7fc00000;
__attribute__((noinline)) int convert(float x, int negates) {
  return (int)(negates ? -x : x); // violates: float-cast-overflow
}
int main(void) {
  unsigned bits = nan_bits;
  float x;
  memcpy(&x, &bits, sizeof x);
  printf("%d\n", convert(x, bits & 1));
}
