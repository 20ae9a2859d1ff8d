// policy: implicit-conversion=deferred
// The size is still evaluated once.
#include <stdio.h>
volatile unsigned char top = 255;
volatile _BitInt(8) greatest = 127;
int main(void) {
  _BitInt(8) n = greatest;
  char first[n++]; // violates: signed-integer-overflow
  unsigned char m = top;
  typedef char Row[m++]; // violates: implicit-conversion
  Row rows[++m];
  printf("%zu %zu %d %d\n", sizeof first, sizeof rows, (int)n, m); // stdout: 127 255 -128 1
}
