// flags: -Wno-unsequenced
// An operand that is skipped touches nothing, also after an iteration in which it was not.
#include <stdio.h>
int values[2];
__attribute__((noinline)) int walk(int *a, int *b, int from) {
  int total = 0;
  for (int i = from; i < 2; i++)
    total += (i == 0 ? (*a)++ : 0) + (i == 1 ? *b : 0);
  return total;
}
__attribute__((noinline)) int both(int *a, int *b, int i) { return (i ? (*a)++ : 0) + *b; } // violates: unsequenced
int main(void) {
  printf("%d\n", walk(values, values, 0)); // stdout: 1
  both(values, values, 0);
  both(values, values, 1);
  int i = 0;
  values[i] = i++; // violates: unsequenced
}
