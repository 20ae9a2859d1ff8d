// An operation on vectors gives one report, and each lane gets the scalar replacement.
#include <limits.h>
#include <stdio.h>
typedef int Ints __attribute__((vector_size(16)));
typedef unsigned char Bytes __attribute__((ext_vector_type(3)));
volatile Ints divisors = {2, 0, 0, 3}, minus = {1, -1, -1, 2}, counts = {1, 33, -1, 4};
volatile Bytes small = {2, 3, 0};
volatile long far = 257;
static void print(Ints v) { printf("%d %d %d %d\n", v[0], v[1], v[2], v[3]); }
int main(void) {
  Ints v = {8, 9, 10, 11}, low = {8, INT_MIN, 5, 8};
  print(v / divisors); // violates: integer-divide-by-zero // says: 9 / 0 // stdout: 4 0 0 3
  print(v % divisors); // violates: integer-divide-by-zero // stdout: 0 9 10 2
  print(low / minus);  // violates: signed-integer-overflow // stdout: 8 -2147483648 -5 4
  print(low % minus);  // violates: signed-integer-overflow // stdout: 0 0 0 0
  print(v >> counts);  // violates: shift-exponent // says: count -1 // stdout: 4 4 0 0
  print(v << 34);      // violates: shift-exponent // stdout: 32 36 40 44
  print((Ints){1, 2, 3, 4} / 0); // violates: integer-divide-by-zero // stdout: 0 0 0 0
  const Ints folded = (Ints){1, 2, 3, 4} << 33; // violates: shift-exponent
  print(folded); // stdout: 2 4 6 8
  Bytes b = {200, 100, 50};
  b /= small; // violates: integer-divide-by-zero
  b >>= far;  // violates: shift-exponent // says: count 257
  printf("%d %d %d\n", b.x, b.y, b.z); // stdout: 50 16 0
  print((v << 28) >> 28); // stdout: -8 -7 -6 -5
  print(v / minus);       // stdout: 8 -9 -10 5
}
