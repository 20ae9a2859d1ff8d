// No report is lost, doubled or torn when many threads reach many places.
// RUN: %rtcc -pthread %s -lobcheck_observe -o %t && %t 2>&1 | cat > %t.err
// RUN: count 5000 < %t.err
// RUN: grep -xE 'a.c:[0-9]+:5: contract violation [^{]*[{]expr.mul.div.by.zero[}]' %t.err \
// RUN:   | sort -u | count 5000

#include "site.h"
#include <pthread.h>

enum { THREADS = 16, PLACES = 5000 };

static pthread_barrier_t start;

static void *work(void *unused) {
  pthread_barrier_wait(&start);
  for (unsigned line = 1; line <= PLACES; line++)
    violate("a.c", line, DIVIDE_BY_ZERO, DEFERRED);
  return unused;
}

int main(void) {
  pthread_t threads[THREADS];
  pthread_barrier_init(&start, NULL, THREADS);
  for (int i = 0; i < THREADS; i++)
    pthread_create(&threads[i], NULL, work, NULL);
  for (int i = 0; i < THREADS; i++)
    pthread_join(threads[i], NULL);
}
