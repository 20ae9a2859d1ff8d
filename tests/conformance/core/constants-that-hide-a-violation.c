// Clang folds initialisers and reads of const variables, even across a violation.
#include <limits.h>
#include <stdio.h>
int main(void) {
  const int wrapped = INT_MAX + 3; // violates: signed-integer-overflow
  const unsigned bit = 1u << 33;   // violates: shift-exponent
  const int sign = 1 << 31;        // violates: shift-base
  static int kept[] = {sign, 1 << 31};
  int table[] = {1, INT_MIN - 1, 3, 4, 5, 6, 7, 8}; // violates: signed-integer-overflow
  printf("%d %u %d\n", wrapped, bit, bit == 2);      // stdout: -2147483646 2 1
  printf("%d %d %d\n", kept[0] == sign, kept[1] == sign, table[1]); // stdout: 1 1 2147483647
  __asm__ volatile("" : : "i"(1 << 31));
  switch (sign) {
  case 1 << 31:
    puts("sign"); // stdout: sign
  }
}
