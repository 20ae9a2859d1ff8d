// No report is lost, doubled or torn when many threads reach many places.
// RUN: %rtcc -pthread %s -lobcheck_observe -o %t
// RUN: rm -f %t.log && env OBCHECK_LOG=%t.log %t 2>&1 | cat > %t.err
// RUN: count 10000 < %t.err
// RUN: grep -xE 'a.c:[0-9]+:5: contract violation [^{]*[{]expr.mul.div.by.zero[}]' %t.err \
// RUN:   | sort -u | count 10000
// RUN: count 10000 < %t.log
// RUN: grep -xE '[{]"version":1,"file":"a.c",[^{}]*,"pid":[0-9]+,"hits":[0-9]+ *[}]' %t.log | sort -u | count 10000

#include "site.h"
#include <pthread.h>

enum { THREADS = 64, PLACES = 10000 };

static pthread_barrier_t start;

// Threads start in groups at different places, so that they both meet and write at the same time.
static void *work(void *number) {
  unsigned first = (uintptr_t)number % 8 * (PLACES / 8);
  pthread_barrier_wait(&start);
  for (unsigned step = 0; step < PLACES; step++)
    violate("a.c", (first + step) % PLACES + 1, DIVIDE_BY_ZERO, DEFERRED);
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  pthread_barrier_init(&start, NULL, THREADS);
  for (int i = 0; i < THREADS; i++)
    pthread_create(&threads[i], NULL, work, (void *)(uintptr_t)i);
  for (int i = 0; i < THREADS; i++)
    pthread_join(threads[i], NULL);
}
