// A second thread at the same place does not abort while the first is still writing the report.
// The first one's write is held back until the second one sleeps.
// RUN: %rtcc -pthread %s -lobcheck_enforce -Wl,--wrap=write,--wrap=poll -o %t
// RUN: not --crash %t 2>&1 | FileCheck %s
// CHECK: a.c:1:5: contract violation (enforce):
// CHECK-NEXT: Aborted

#include "site.h"
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <unistd.h>

ssize_t __real_write(int descriptor, const void *bytes, size_t count);

static sem_t second_sleeps;

static void *reach_the_place(void *unused) {
  violate("a.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  return unused;
}

ssize_t __wrap_write(int descriptor, const void *bytes, size_t count) {
  pthread_t second;
  pthread_create(&second, NULL, reach_the_place, NULL);
  sem_wait(&second_sleeps);
  return __real_write(descriptor, bytes, count);
}

int __wrap_poll(struct pollfd *descriptors, nfds_t count, int milliseconds) {
  sem_post(&second_sleeps);
  return pause();
}

int main(void) {
  sem_init(&second_sleeps, 0, 0);
  reach_the_place(NULL);
}
