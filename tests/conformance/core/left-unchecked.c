// Sums on atomic objects wrap, and so do sums and products of vectors and complex integers.
#include <limits.h>
#include <stdio.h>
typedef int Vector __attribute__((vector_size(16)));
struct __attribute__((packed)) Packed { char tag; int values[2]; };
volatile int max = INT_MAX, one = 1;
int main(void) {
  _Atomic int counter = max;
  counter += one;
  counter--;
  Vector v = {1, 2, 3, 4};
  v = (v + v) << one;
  v[one] += one;
  v[2]++;
  _Complex int z = one;
  z *= z + one;
  struct Packed packed = {0, {5, 6}}, *p = &packed;
  p->values[one]++;
  printf("%d %d %d %d %d\n", counter, v[1], v[2], __real__ z, p->values[1]); // stdout: 2147483647 9 13 2 7
}
