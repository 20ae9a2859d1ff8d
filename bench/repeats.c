// Times a loop that violates the same places again and again. scripts/bench-repeats runs it.

#include <stdio.h>
#include <time.h>

enum { ROUNDS = 30, REPEATS = 200000, LIMIT_IN_NANOSECONDS = 20 };

volatile int most = 2147483647, sink;

static void one_place(void) {
  for (int i = 0; i < REPEATS; i++)
    sink = most + 1;
}

static void eight_places(void) {
  for (int i = 0; i < REPEATS / 8; i++) {
    sink = most + 1;
    sink = most + 2;
    sink = most + 3;
    sink = most + 4;
    sink = most + 5;
    sink = most + 6;
    sink = most + 7;
    sink = most + 8;
  }
}

static double nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

// The best round is the one that other programs disturbed least.
static double time_of_a_repeat(void (*loop)(void)) {
  double best = 1e18;
  for (int round = 0; round < ROUNDS; round++) {
    double start = nanoseconds();
    loop();
    double spent = nanoseconds() - start;
    best = spent < best ? spent : best;
  }
  return best / REPEATS;
}

int main(void) {
  double one = time_of_a_repeat(one_place), eight = time_of_a_repeat(eight_places);
  printf("%.1f ns a repeat at one place, %.1f ns at eight in turn\n", one, eight);
  return one >= LIMIT_IN_NANOSECONDS || eight >= LIMIT_IN_NANOSECONDS;
}
