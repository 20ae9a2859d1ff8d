// RUN: %levels %obcc
#include <stdlib.h>
#include <string.h>

struct pair {
  int set, unset;
  float real;
  unsigned flags;
  char *text;
};
volatile long sink;

static int parse(int *result) { return sink < 0 ? *result = 1 : 0; }
static struct pair half(void) {
  struct pair made;
  made.set = 1;
  return made;
}

static void members(void) {
  struct pair *pair = malloc(sizeof *pair);
  pair->set = 1;
  sink = pair->set;
  sink = pair->unset; // violates: indeterminate-value // says: 'int' in storage that was never written
  sink = pair->real > 0;  // violates: indeterminate-value
  sink = pair->text != 0; // violates: indeterminate-value
  pair->unset += 2;       // violates: indeterminate-value
  if (pair->unset != 2)
    abort();
  free(pair);
}

static void locals(void) {
  int escapes, row[8];
  parse(&escapes);
  if (escapes != 0) // violates: indeterminate-value
    abort();
  for (int i = 0; i < 7; i++)
    row[i] = i;
  int total = 0;
  for (int i = 0; i < 8; i++)
    total += row[i]; // violates: indeterminate-value
  if (total != 21)
    abort();
  struct pair copy = half();
  sink = copy.set;
  sink = copy.unset; // violates: indeterminate-value
  for (int round = 0; round < 2; round++) {
    long again[1];
    if (round == 0)
      again[0] = 5;
    sink = again[0]; // violates: indeterminate-value
  }
  int plain;
  sink = plain; // violates: uninitialized
}

static void other_storage(int count) {
  int varies[count];
  varies[0] = 1;
  sink = varies[0];
  sink = varies[count - 1]; // violates: indeterminate-value
  void *aligned = varies;
  if (posix_memalign(&aligned, 3, 64) == 0)
    abort();
  sink = varies[0];
  if (posix_memalign(&aligned, 64, 64) == 0)
    sink = ((long *)aligned)[7]; // violates: indeterminate-value
}

static void no_use_of_a_value(void) {
  struct pair *pair = malloc(sizeof *pair), copy;
  unsigned *bits = malloc(64 * sizeof *bits);
  copy = *pair;
  (void)pair->unset;
  for (int bit = 0; bit < 32; bit++) {
    bits[bit] |= 1U << bit;
    bits[32 + bit] = (bits[32 + bit] & ~(1U << bit)) | 1U << bit;
    sink = bits[bit] >> bit & bits[32 + bit] >> bit & 1;
  }
  memset(&copy, 0, sizeof copy);
  sink = copy.unset;
  bits = realloc(bits, 4096);
  sink = bits[3];
}

int main(void) {
  members();
  locals();
  other_storage(5);
  no_use_of_a_value();
}
