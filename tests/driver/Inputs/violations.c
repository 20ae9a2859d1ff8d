/* A correct program, unless it is given an argument. It is valid from C89 and from C++98 on. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

struct record { int values[4]; int after; };
static volatile int wrong, sink;
static int numbers[64];

static int total(const int *values, int count) {
  int sum = 0, i;
  for (i = 0; i < count; ++i)
    sum += values[i]; /* violates: signed-integer-overflow */
  return sum;
}

static int arithmetic(void) {
  int quotient = 12 / (1 - wrong); /* violates: integer-divide-by-zero */
  unsigned bit = 1u << (1 + 32 * wrong); /* violates: shift-exponent */
  short whole = (short)(2.5 + 1e9 * wrong); /* violates: float-cast-overflow */
  return quotient + (int)bit + whole;
}

static void memory(void) {
  static struct record record;
  char copy[sizeof record];
  int first = 0, second = 0, *other = wrong ? &first : &second;
  sink = record.values[3 + wrong]; /* violates: array-bounds */
  sink = *(int *)((char *)numbers + wrong); /* violates: alignment */
  sink = first++ + (*other)++; /* violates: unsequenced */
  memcpy(copy, &record, sizeof copy - wrong);
  sink = copy[0];
}

int main(int argc, char **argv) {
  int i, sum;
  (void)argv;
  wrong = argc > 1;
  for (i = 0; i < 64; ++i)
    numbers[i] = i;
  numbers[50] += wrong * (INT_MAX - 50);
  sum = total(numbers, 64);
  i = arithmetic();
  memory();
  fprintf(stderr, "%d %d\n", sum, i);
  return 0;
}

/*
CHECK: -2147481683 32769
CORRECT: 2016 16
*/
