// Runs each generated loop on many inputs, and prints all that could be observed: the result, the
// memory, and for each violation its place, its message and the memory that the handler saw.
#include "loops.h"
#include <obcheck.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ROOM = 1 << 16, PAGE = 4096, CLOSELY_WATCHED = 12, RUNS = 90 };

struct settings settings;
static uint64_t seed, trace, violations;
static sigjmp_buf stopped;
static char *regions[3], *written;
static size_t written_size;

static uint64_t next(void) {
  seed = seed * 6364136223846793005u + 1442695040888963407u;
  return seed ^ seed >> 29;
}

static uint64_t below(uint64_t limit) { return (next() >> 11) % limit; }

static void note(const void *bytes, size_t size) {
  for (const unsigned char *byte = bytes; size--; byte++)
    trace = (trace ^ *byte) * 1099511628211u;
}

void obcheck_handle_violation(const obcheck_violation *v) {
  unsigned place[] = {obcheck_violation_line(v), obcheck_violation_column(v)};
  note(place, sizeof place);
  if (violations++ < CLOSELY_WATCHED) {
    note(obcheck_violation_comment(v), strlen(obcheck_violation_comment(v)));
    note(written, written_size);
    settings.gain ^= 1;
  }
  if (obcheck_violation_semantic(v) == OBCHECK_ENFORCE) {
    obcheck_leave_handler();
    siglongjmp(stopped, 1);
  }
}

static void on_trap(int signal) { siglongjmp(stopped, signal); }

static int64_t number(unsigned bits, int is_signed) {
  return is_signed ? (int64_t)next() >> (64 - bits) : (int64_t)(next() >> 1 >> (64 - bits));
}

static void put(char *place, struct type type, int64_t value) {
  float single = (float)value / 4;
  double twice = (double)value / 4;
  memcpy(place, !type.is_floating ? (void *)&value : type.size == 4 ? (void *)&single : &twice, type.size);
}

// Mostly numbers of one size, and now and then one at the edge of the type.
static void fill(char *start, struct type type, size_t count) {
  unsigned width = type.size * 8, bits = 1 + below(below(3) ? 10 : width), is_signed = below(3);
  for (size_t i = 0; i < count; i++)
    put(start + i * type.size, type, number(bits, is_signed));
  if (count && !below(4)) {
    uint64_t top = (uint64_t)1 << (width - 1);
    put(start + below(count) * type.size, type, (int64_t)(below(2) ? top - 1 - below(3) : 0 - top));
  }
}

static int parameter(void) {
  static const int edges[] = {0, 1, -1, 31, 32, INT32_MAX, INT32_MIN, INT32_MAX - 1500, INT32_MIN + 40, 46341};
  return below(5) ? (int)number(1 + below(below(4) ? 5 : 31), below(2)) : edges[below(10)];
}

static void run(const struct loop *loop) {
  static const int lengths[] = {0, 1, 3, 4, 8, 23, 24, 25, 64, 100, 333, 1023, 1024, 1025, 2100};
  int n = lengths[below(15)];
  size_t count = (size_t)n * loop->spread + loop->slack;
  char *arrays[3];
  for (int i = 0; i < 3; i++) {
    // One end touches a page that cannot be read.
    arrays[i] = below(2) ? regions[i] : regions[i] + ROOM - count * loop->types[i].size;
    fill(arrays[i], loop->types[i], count);
  }
  if (loop->may_overlap && !below(3)) {
    arrays[1] = regions[0] + 40 * loop->types[0].size;
    arrays[0] = arrays[1] + (below(2) ? 0 : (int)below(41) - 20) * (int)loop->types[0].size;
    fill(regions[0], loop->types[0], count + 80);
  }
  written = arrays[0];
  written_size = count * loop->types[0].size;
  settings = (struct settings){n, parameter()};
  trace = violations = 0;
  int k = parameter(), m = parameter();
  if (sigsetjmp(stopped, 1)) {
    printf(" stopped:%llx", (unsigned long long)trace);
    return;
  }
  int64_t result = loop->function(arrays[0], arrays[1], arrays[2], n, k, m, &settings);
  note(&result, sizeof result);
  note(written, written_size);
  printf(" %s:%llx", violations ? "violated" : "clean", (unsigned long long)trace);
}

int main(void) {
  signal(SIGILL, on_trap);
  signal(SIGTRAP, on_trap);
  for (int i = 0; i < 3; i++) {
    regions[i] = (char *)mmap(0, ROOM + 2 * PAGE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + PAGE;
    if (mprotect(regions[i], ROOM, PROT_READ | PROT_WRITE))
      abort();
  }
  for (int index = 0; loops[index].function; index++) {
    for (int attempt = 0; attempt < RUNS; attempt++) {
      seed = (uint64_t)index * 1000003 + attempt;
      next();
      run(&loops[index]);
    }
    printf("\n");
    fflush(stdout);
  }
}
