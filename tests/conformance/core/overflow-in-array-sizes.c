// The size of a variable-length array is evaluated, even inside sizeof.
#include <limits.h>
#include <stdio.h>
volatile int max = INT_MAX;
int corner(int n, int grid[][(n + 1) % 2 + 2]) { return sizeof *grid; } // violates: signed-integer-overflow
int main(void) {
  printf("%zu\n", sizeof(char[(max + 1) % 2 + 3])); // violates: signed-integer-overflow // stdout: 3
  typedef char Row[(max + 3) % 2 + 5];              // violates: signed-integer-overflow
  char (*rows)[(max + 5) % 2 + 7] = 0;              // violates: signed-integer-overflow
  printf("%zu %zu %d\n", sizeof(Row), sizeof *rows, corner(max, 0)); // stdout: 5 7 8
}
