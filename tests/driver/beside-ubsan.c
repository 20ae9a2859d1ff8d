// UBSan's own tests use the same values, and must not lead to a report.
// RUN: %obcc -O2 -fsanitize=undefined -fno-sanitize-recover=all %s -lobcheck_enforce -o %t && %t
int values[4] = {1, 2, 3, 0};
volatile int minus_one = -1;
int main(void) {
  int *end = values + 4;
  return end[minus_one] + end[-1];
}
