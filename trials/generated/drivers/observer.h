// Runs generated code, and prints all that could be observed of each run. compare.py reads that.

#ifndef OBSERVER_H
#define OBSERVER_H

#include <stddef.h>
#include <stdint.h>

enum { PAGE = 4096 };

// The handler flips a bit of `gain`, so code that misses a handler's store gives another result.
extern struct settings {
  int count, gain;
} settings;

// Random numbers, which are the same for each run in every build.
uint64_t random_bits(void);
uint64_t below(uint64_t limit);
int64_t random_number(unsigned bits, int is_signed);
// Mostly a small number, and now and then one at an edge.
int random_parameter(void);

// Memory between two pages that cannot be read. Its address is the same in every build.
char *map_region(size_t size);

// Names the memory that the current run may write.
void watch(const void *start, size_t size);

// Calls `run` that often, and prints one line.
void observe(int subject, int runs, int64_t (*run)(int subject));

#endif
