// stdout: 1 1
#include <stdio.h>
#include <string.h>
_Bool flags[2];
volatile int two = 2, yes = 1;
int main(void) {
  memset(flags, two, 1);
  flags[1] |= yes;
  flags[0] &= yes; // violates: bool
  printf("%d %d\n", flags[0], flags[1]);
}
