// Every compound assignment from a floating type converts back, however its right side is built.
#include <stdio.h>
volatile double large = 1e10, half = 0.5;
volatile _Float16 big = 60000;
int main(void) {
  int a = 1, b = 1, c = 1, d = 3;
  short s = 1;
  a += large * half;    // violates: float-cast-overflow
  b -= -(large * half); // violates: float-cast-overflow
  c /= half - half;     // violates: float-cast-overflow
  s += big;             // violates: float-cast-overflow
  d *= half;
  printf("%d %d %d %d %d\n", a, b, c, s, d); // stdout: 2147483647 2147483647 2147483647 32767 1
}
