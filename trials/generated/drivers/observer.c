#include "observer.h"
#include <obcheck.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

// Only the first violations of a run are listed. The later ones count towards its hash.
enum { MOST_LISTED = 16 };
enum Ending { RETURNED, ENFORCED, TRAPPED, CRASHED };

struct settings settings;
static uint64_t seed, trace, violations;
static sigjmp_buf stopped;
static const void *watched;
static size_t watched_size;

uint64_t random_bits(void) {
  seed = seed * 6364136223846793005U + 1442695040888963407U;
  return seed ^ seed >> 29;
}

uint64_t below(uint64_t limit) { return (random_bits() >> 11) % limit; }

int64_t random_number(unsigned bits, int is_signed) {
  return is_signed ? (int64_t)random_bits() >> (64 - bits)
                   : (int64_t)(random_bits() >> 1 >> (64 - bits));
}

int random_parameter(void) {
  static const int edges[] = {0,
                              1,
                              -1,
                              31,
                              32,
                              100,
                              127,
                              200,
                              46341,
                              7000000,
                              INT32_MAX - 1500,
                              INT32_MAX,
                              INT32_MIN + 40,
                              INT32_MIN};
  if (!below(4))
    return edges[below(sizeof edges / sizeof *edges)];
  unsigned bits = 1 + below(below(4) ? 5 : 31);
  return (int)random_number(bits, (int)below(2));
}

char *map_region(size_t size) {
  static uintptr_t next = 0x600000000000;
  next += 1 << 24;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  char *start = mmap((void *)next, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
  if (start == MAP_FAILED)
    abort();
  return start;
}

void watch(const void *start, size_t size) {
  watched = start;
  watched_size = size;
}

static void note(const void *bytes, size_t size) {
  for (size_t at = 0; at < size; at += sizeof trace) {
    uint64_t word = 0;
    memcpy(&word, (const char *)bytes + at, size - at < sizeof word ? size - at : sizeof word);
    trace = (trace ^ word ^ trace >> 32) * 1099511628211U;
  }
}

void obcheck_handle_violation(const obcheck_violation *violation) {
  unsigned place[] = {obcheck_violation_line(violation), obcheck_violation_column(violation)};
  note(place, sizeof place);
  if (violations++ < MOST_LISTED) {
    const char *comment = obcheck_violation_comment(violation);
    note(comment, strlen(comment));
    note(watched, watched_size);
    settings.gain ^= 1;
    printf("%s@%u:%u/%x,", obcheck_violation_check(violation), place[0], place[1], (unsigned)trace);
  }
  if (obcheck_violation_semantic(violation) == OBCHECK_ENFORCE) {
    obcheck_leave_handler();
    siglongjmp(stopped, ENFORCED);
  }
}

static void on_signal(int number) {
  siglongjmp(stopped, number == SIGILL || number == SIGTRAP ? TRAPPED : CRASHED);
}

static void observe_once(int subject, int64_t (*run)(int subject)) {
  trace = violations = 0;
  switch (sigsetjmp(stopped, 0)) {
  case RETURNED: {
    int64_t result = run(subject);
    note(&result, sizeof result);
    note(watched, watched_size);
    printf("returned/%llx ", (unsigned long long)trace);
    break;
  }
  case ENFORCED:
    printf("enforced ");
    break;
  case TRAPPED:
    printf("trapped ");
    break;
  default:
    printf("crashed ");
  }
}

void observe(int subject, int runs, int64_t (*run)(int subject)) {
  static const int fatal[] = {SIGILL, SIGTRAP, SIGSEGV, SIGBUS, SIGFPE};
  for (size_t index = 0; index < sizeof fatal / sizeof *fatal; index++)
    sigaction(fatal[index], &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_NODEFER},
              NULL);
  for (int attempt = 0; attempt < runs; attempt++) {
    seed = (uint64_t)subject * 1000003 + attempt;
    random_bits();
    observe_once(subject, run);
  }
  printf("\n");
  fflush(stdout);
}
