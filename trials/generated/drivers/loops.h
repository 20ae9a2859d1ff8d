#include "observer.h"

struct type {
  unsigned size, is_floating;
};

// Each array has n * spread + slack elements. `far` leads to memory that cannot be read.
// `table` holds `b` again, as a container would.
struct loop {
  int64_t (*function)(void *out, void *a, void *b, void *far, int n, int k, int m,
                      struct settings *, void *const *table, const int16_t *factor);
  struct type types[3];
  unsigned spread, slack, may_overlap;
};

extern const struct loop loops[];
