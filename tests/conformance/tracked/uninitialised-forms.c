// Every scalar type and every kind of read. A variable loses its value at its declaration.
#include <stdio.h>
volatile int no = 0;
enum colour { RED, GREEN };
int main(void) {
  double ratio;
  char *text;
  _Bool flag;
  enum colour colour;
  unsigned _BitInt(70) wide;
  long double large;
  int sum, count;
  if (no) ratio = large = wide = flag = colour = sum = count = 1, text = "";
  printf("%g\n", ratio);      // violates: uninitialized // stdout: 0
  printf("%d\n", text == 0);  // violates: uninitialized // stdout: 1
  printf("%d\n", flag);       // violates: uninitialized // stdout: 0
  printf("%d\n", colour);     // violates: uninitialized // stdout: 0
  printf("%d\n", (int)wide);  // violates: uninitialized // stdout: 0
  printf("%Lg\n", large);     // violates: uninitialized // stdout: 0
  sum += 5;                   // violates: uninitialized
  count++;                    // violates: uninitialized
  printf("%d %d\n", sum, count); // stdout: 5 1
  for (int round = 0; round < 2; round++) {
    int carried;
    if (round == 0) carried = 7;
    printf("%d\n", carried);  // violates: uninitialized // stdout: 7
  }
  // stdout: 0
  switch (no) {
    int skipped = 3;
  case 0:
    printf("%d\n", skipped);  // violates: uninitialized // stdout: 0
  }
  int itself = itself + 1;    // violates: uninitialized
  printf("%d\n", itself);     // stdout: 1
}
