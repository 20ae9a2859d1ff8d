// Each way to offset a pointer. The address wraps.
#include <stdint.h>
#include <stdio.h>
struct pair { int first, second; } *volatile nobody;
char *volatile nothing, *volatile top = (char *)UINTPTR_MAX, *volatile sink;
int *volatile low = (int *)8;
volatile int two = 2, minus_three = -3;
int main(void) {
  char *p = nothing, *q = top;
  p++;                      // violates: pointer-overflow
  ++q;                      // violates: pointer-overflow
  printf("%p %d\n", (void *)p, q < top); // stdout: 0x1 1
  int *r = low;
  printf("%d\n", r + minus_three > r); // violates: pointer-overflow // stdout: 1
  r -= two;                 // violates: pointer-overflow
  sink = (char *)&nobody->second; // violates: pointer-overflow
  sink = (char *)&nobody->first;
}
