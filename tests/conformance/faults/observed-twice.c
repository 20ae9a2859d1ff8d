// Each use of a misaligned pointer is a violation of its own.
// stdout: 0
#include <stdio.h>
_Alignas(8) char bytes[64];
volatile int one = 1;
__attribute__((noinline)) int sum(int *p, int n) {
  int total = p[0]; // violates: alignment
  total += p[1];    // violates: alignment
  p[2] = total;     // violates: alignment
  for (int i = 0; i < n; i++)
    total += p[i]; // violates: alignment
  return total;
}
int main(void) { printf("%d\n", sum((int *)(bytes + one), 9 * one)); }
