// Makes the inputs of the generated loops.

#include "loops.h"
#include <math.h>
#include <string.h>

enum { ROOM = 1 << 16, RUNS = 90, MOST_SHIFT = 70 };

static char *regions[3];

// In such a run a pointer is likely to lead to memory that cannot be read, and the data is large.
// A violation that comes before the bad read must still be reported.
static int is_perilous;

static void put_floating(char *place, struct type type, double value) {
  float single = (float)value;
  memcpy(place, type.size == sizeof single ? (void *)&single : &value, type.size);
}

static void put(char *place, struct type type, int64_t value) {
  if (type.is_floating)
    put_floating(place, type, (double)value / 4);
  else
    memcpy(place, &value, type.size);
}

static void put_extreme(char *place, struct type type) {
  static const double floating[] = {1e20, 1e20, 3e9, -1e20, NAN};
  uint64_t top = (uint64_t)1 << (type.size * 8 - 1);
  if (type.is_floating)
    put_floating(place, type, floating[below(sizeof floating / sizeof *floating)]);
  else
    put(place, type, (int64_t)(below(3) ? top - 1 - below(3) : 0 - top));
}

// Numbers next to one power of two, which is where a bound or a limit may lie. If their signs take
// turns, then even the largest can be summed.
static void fill_near_a_limit(char *start, struct type type, size_t count) {
  uint64_t power = (uint64_t)1 << below(type.size * 8UL), signs = below(4), spread = 1 + below(2);
  for (size_t i = 0; i < count; i++) {
    uint64_t magnitude = power - below(spread);
    put(start + i * type.size, type, (int64_t)(signs >> i % 2 & 1 ? 0 - magnitude : magnitude));
  }
}

// Mostly numbers of one size, and now and then one at the edge of the type. Sometimes all but the
// first few are zero, so that it matters whether a store has reached the later ones.
static void fill(char *start, struct type type, size_t count, size_t first) {
  unsigned bits = is_perilous ? type.size * 8UL : 1 + below(below(3) ? 10 : type.size * 8UL);
  int is_signed = (int)below(2), is_sparse = !below(6);
  for (size_t i = 0; i < count; i++)
    put(start + i * type.size, type, is_sparse ? i <= first : random_number(bits, is_signed));
  if (!below(5))
    fill_near_a_limit(start, type, count);
  if (count && !below(3))
    put_extreme(start + below(count) * type.size, type);
}

static void *or_wild(void *pointer) {
  return is_perilous && !below(3) ? regions[2] + ROOM + ROOM : pointer;
}

static int64_t run(int subject) {
  static const int lengths[] = {0,  1,  3,  4,   7,   8,    9,    23,   24,
                                25, 41, 64, 100, 333, 1023, 1024, 1025, 2100};
  const struct loop *loop = &loops[subject];
  int n = lengths[below(sizeof lengths / sizeof *lengths)];
  size_t count = (size_t)n * loop->spread + loop->slack;
  char *arrays[3];
  is_perilous = !below(4);
  for (int i = 0; i < 3; i++) {
    // One end touches a page that cannot be read.
    arrays[i] = below(2) ? regions[i] : regions[i] + ROOM - count * loop->types[i].size;
    fill(arrays[i], loop->types[i], count, 0);
    // An input may lack some elements at that end.
    if (i && is_perilous && count && below(2)) {
      size_t missing = below(count) * loop->types[i].size;
      size_t present = count * loop->types[i].size - missing;
      int is_low = arrays[i] == regions[i];
      memmove(arrays[i] + (is_low ? 0 : missing), arrays[i], present);
      arrays[i] += is_low ? -(ptrdiff_t)missing : (ptrdiff_t)missing;
    }
  }
  if (loop->may_overlap && below(2)) {
    int64_t size = loop->types[0].size, reach = below(4) ? 1 : MOST_SHIFT;
    arrays[1] = regions[0] + MOST_SHIFT * size;
    arrays[0] = arrays[1] + ((int64_t)below(2 * reach + 1) - reach) * size;
    fill(regions[0], loop->types[0], count + MOST_SHIFT + MOST_SHIFT, MOST_SHIFT);
  }
  watch(arrays[0], count * loop->types[0].size);
  settings = (struct settings){n, random_parameter()};
  int k = random_parameter(), m = random_parameter();
  int16_t number = (int16_t)random_parameter();
  void *a = or_wild(arrays[1]), *b = or_wild(arrays[2]);
  void *table = or_wild((void *)&b), *factor = or_wild(&number);
  return loop->function(arrays[0], a, b, regions[2] + ROOM, n, k, m, &settings,
                        (void *const *)table, factor);
}

int main(void) {
  for (int i = 0; i < 3; i++)
    regions[i] = map_region(ROOM);
  for (int subject = 0; loops[subject].function; subject++)
    observe(subject, RUNS, run);
}
