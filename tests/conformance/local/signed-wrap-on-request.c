// flags: -fwrapv
// policy: signed-integer-wrap=deferred
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
volatile int max = INT_MAX, min = INT_MIN;
__attribute__((no_sanitize("signed-integer-overflow"))) int hash(int x) { return x * 31; }
int main(void) {
  int n = max;
  n++;                           // violates: signed-integer-wrap
  printf("%d\n", -n);            // violates: signed-integer-wrap // stdout: -2147483648
  printf("%d\n", max * 2);       // violates: signed-integer-wrap // stdout: -2
  printf("%d\n", abs(min));      // violates: signed-integer-wrap // stdout: -2147483648
  printf("%d\n", INT_MAX + 2);   // violates: signed-integer-wrap // stdout: -2147483647
  printf("%d\n", min / -1);      // violates: signed-integer-overflow // stdout: -2147483648
  printf("%d %d\n", hash(max), (int __ob_wrap)max + 1); // stdout: 2147483617 -2147483648
}
