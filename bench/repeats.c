// Usage: repeats THREADS [LIBRARY...]
//
// Prints the nanoseconds that a repeated violation takes, in the libraries if any are named and
// otherwise in the program. bench/harness/repeats.py writes `violate`, and runs this.

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 40, REPEATS = 100000, BATCH = 256, MOST = 64, DECIMAL = 10 };

// Goes round its places until it has violated at least `count` times, and says how many.
typedef long Violator(long count);
Violator violate;

static Violator *violators[MOST];
static int violator_count;

static double nanoseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

// The best round is the one that other programs disturbed least.
static void *time_a_repeat(void *result) {
  double *best = result;
  for (int round = 0; round < ROUNDS; round++) {
    double start = nanoseconds();
    long done = 0;
    for (int turn = 0; done < REPEATS; turn++)
      done += violators[turn % violator_count](BATCH);
    double each = (nanoseconds() - start) / (double)done;
    *best = round == 0 || each < *best ? each : *best;
  }
  return NULL;
}

int main(int count, char **arguments) {
  long thread_count = count > 1 ? strtol(arguments[1], NULL, DECIMAL) : 0;
  if (thread_count < 1 || thread_count > MOST || count - 2 > MOST)
    return 2;
  for (char **name = arguments + 2; *name; name++) {
    void *library = dlopen(*name, RTLD_NOW);
    if (!library) {
      fprintf(stderr, "%s\n", dlerror());
      return 1;
    }
    violators[violator_count++] = (Violator *)dlsym(library, "violate");
  }
  if (!violator_count)
    violators[violator_count++] = violate;

  pthread_t threads[MOST];
  double times[MOST], sum = 0;
  for (int index = 0; index < thread_count; index++)
    if (pthread_create(&threads[index], NULL, time_a_repeat, &times[index]))
      return 1;
  for (int index = 0; index < thread_count; index++) {
    pthread_join(threads[index], NULL);
    sum += times[index];
  }
  printf("%f\n", sum / (double)thread_count);
}
