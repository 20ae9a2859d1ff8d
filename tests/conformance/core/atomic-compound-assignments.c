// Only sums and differences of integers are defined to wrap on an atomic object.
#include <limits.h>
#include <stdio.h>
_Atomic int number;
_Atomic short little;
_Atomic unsigned count;
volatile int zero, minus = -1, far = 33, large = 40000;
volatile double huge = 1e20, half = -0.5, down = -2;
int main(void) {
  number = 7;
  printf("%d\n", number %= zero); // violates: integer-divide-by-zero // stdout: 7
  printf("%d\n", number <<= far); // violates: shift-exponent // stdout: 14
  number = INT_MIN;
  printf("%d\n", number /= minus); // violates: signed-integer-overflow // stdout: -2147483648
  printf("%d\n", number *= minus); // violates: signed-integer-overflow // stdout: -2147483648
  printf("%d\n", number -= 1);     // stdout: 2147483647
  printf("%d\n", number <<= 1);    // violates: shift-base // stdout: -2
  printf("%d\n", number *= huge);  // violates: float-cast-overflow // stdout: -2147483648
  number += down;                  // violates: float-cast-overflow

  // A negative old value and a negative amount are no violations.
  number = -8, little = -1, count = 5;
  printf("%d\n", number *= half); // stdout: 4
  printf("%d\n", number += down); // stdout: 2
  printf("%u\n", count += down);  // stdout: 3
  printf("%u\n", count -= (unsigned)-(down * 2)); // stdout: 4294967295
  printf("%d\n", little *= large); // stdout: 25536
}
