// The midpoint of a binary search, which overflows once the indices are large.

#include <stdio.h>

static int midpoint(int low, int high) { return (low + high) / 2; }

int main(void) {
  printf("%d\n", midpoint(1500000000, 2000000000));
  return 0;
}
