#include <stdio.h>
volatile int minus_one = -1;
int main(void) {
  int x = minus_one;
  __builtin_assume(x >= 0); // violates: assumption
  printf("%d\n", x >= 0);   // stdout: 0
}
