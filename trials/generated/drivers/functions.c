// Makes the inputs of the generated functions.

#include "functions.h"
#include <math.h>

enum { RUNS = 120, ROOM = 4 * PAGE, WATCHED = 512, ITEMS = WATCHED / sizeof(struct item) };

static char *region;

// The functions keep to the middle of the region, unless an index is wild.
static char *middle(void) { return region + ROOM / 2; }

static char *random_pointer(int is_tame) {
  static const intptr_t wild[] = {0, 0, 0, 8, 16, -8, -16, -64, INTPTR_MAX - 7, INTPTR_MIN};
  char *item = middle() + below(ITEMS) * sizeof(struct item);
  // The elements after such a pointer run off the end of the mapping.
  if (!below(16))
    return region + ROOM - 8 * (1 + below(5));
  if (is_tame || below(3))
    return below(4) ? item : item + 1 + below(7);
  return (char *)wild[below(sizeof wild / sizeof *wild)]; // NOLINT(performance-no-int-to-ptr)
}

// Some of these lead from null into the region, and some wrap round to where they started.
static long random_wide(void) {
  long address = (long)middle();
  long edges[] = {address, address / 4, -address, 1L << 62, (1L << 62) + 1, INT64_MAX, INT64_MIN};
  return below(3) ? random_number(4, 1) : edges[below(sizeof edges / sizeof *edges)];
}

static int64_t run(int subject) {
  static const double reals[] = {0, 2.5, -7.5, 300, 3e9, -1e20, NAN, INFINITY};
  int is_tame = (int)below(2);
  struct inputs inputs = {.real = reals[below(sizeof reals / sizeof *reals)]};
  for (int i = 0; i < 3; i++) {
    inputs.pointers[i] = random_pointer(is_tame);
    inputs.narrow[i] = is_tame ? (int)random_number(3, 0) : random_parameter();
    inputs.wide[i % 2] = random_wide();
  }
  for (size_t i = 0; i < ROOM / sizeof(long); i++)
    ((long *)region)[i] = (long)(i % 5);
  // A few numbers of any size lie on either side of what a test of arithmetic lets pass.
  for (int bits = (int)below(64), left = bits < 32 ? 8 : 0; left > 0; left--) {
    char *start = below(4) ? middle() : region + ROOM - WATCHED;
    ((int *)start)[below(WATCHED / sizeof(int))] = (int)((1U << bits) - below(2)) ^ -(int)below(2);
  }
  for (struct item *item = (struct item *)middle(), *end = item + ITEMS; item < end; item++)
    item->link.next = (struct link *)random_pointer(is_tame);
  watch(middle(), WATCHED);
  settings = (struct settings){1, (int)random_number(3, 0)};
  return functions[subject](inputs);
}

int main(void) {
  region = map_region(ROOM);
  for (int subject = 0; functions[subject]; subject++)
    observe(subject, RUNS, run);
}
