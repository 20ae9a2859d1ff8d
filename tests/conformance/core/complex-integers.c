// Both parts of a complex quotient are 0 after a division by zero. Conversions saturate.
#include <stdio.h>
volatile _Complex int nothing, unit = 1i;
volatile _Complex unsigned char no_bytes;
volatile int zero;
volatile double one = 1;
volatile _Complex double huge = 1e20;
static void print(_Complex int z) { printf("%d %d\n", __real__ z, __imag__ z); }
int main(void) {
  _Complex int z = 6 + 4i;
  print(z / unit);    // stdout: 4 -6
  print(z / 2);       // stdout: 3 2
  print(z / nothing); // violates: integer-divide-by-zero // says: 6 / 0 // stdout: 0 0
  print(z / zero);    // violates: integer-divide-by-zero // stdout: 0 0
  print(3i / 0);      // violates: integer-divide-by-zero // stdout: 0 0
  print(7 / nothing); // violates: integer-divide-by-zero // stdout: 0 0
  print(no_bytes / no_bytes); // violates: integer-divide-by-zero // stdout: 0 0
  int real = 5;
  real /= nothing; // violates: integer-divide-by-zero
  z /= zero;       // violates: integer-divide-by-zero
  print(z + real); // stdout: 0 0

  int cells[2] = {1, 2};
  cells[(int)one] *= huge; // violates: float-cast-overflow
  cells[0] += one * 1i;
  printf("%d %d\n", cells[0], cells[1]); // stdout: 1 2147483647
  print(z = huge * 1i); // violates: float-cast-overflow // stdout: 0 2147483647
  print(z *= -2 * one); // violates: float-cast-overflow // stdout: 0 -2147483648
}
