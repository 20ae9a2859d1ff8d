// run: observe
// The legal sums come within a few units of the limit, and only two of all the sums pass it.
#include <limits.h>
#include <obcheck.h>
#include <stdio.h>
int input[3000], output[3000];
void obcheck_handle_violation(const obcheck_violation *v) {
  (void)v;
  int written = 0;
  for (int i = 0; i < 3000; i++) written += output[i] != 0;
  printf("%d\n", written);
}
__attribute__((noinline)) int add_up(int n) {
  int total = 0;
  for (int i = 0; i < n; i++) {
    total += input[i];
    output[i] = 1;
  }
  return total;
}
volatile int count = 3000;
int main(void) {
  for (int i = 0; i < 3000; i++) input[i] = i % 2 ? 3 - INT_MAX : INT_MAX - 3;
  input[2005] += 4, input[2007] -= 4;
  printf("%d\n", add_up(count));
  // stdout: 2006
  // stdout: 2007
  // stdout: 0
}
