// An address one past the end is only formed on the way to the last element.
// stdout: 4 4 4 4 2 c 7 1
#include <stdio.h>

struct point { int x; };
int numbers[4] = {1, 2, 3, 4};
struct point points[4] = {[3] = {2}};
int rows[4][2];
volatile int four = 4, three = 3;

int main(void) {
  int n = four, sized[n];
  sized[3] = 7;
  printf("%d %d %d %d %d %c %d %d\n", *(numbers + n - 1), (numbers + n)[-1], (&numbers[n])[-1],
         *(&numbers[n] - 1), (points + n - 1)->x, *("abc" + three - 1), *(sized + n - 1),
         0 [*({ int m = n; (int (*)[m])numbers; })]);
}
