// The other sanitizers find some dangling pointers too.
// RUN: %sancc -fsanitize=memory -fsanitize-memory-track-origins %s -lobcheck_observe -o %t
// RUN: not %t 2>&1 | %reports %s
// RUN: %sancc -fsanitize=thread %s -lobcheck_observe -o %t
// RUN: not %t 2>&1 | %reports --in-order %s %S/Inputs/unlock.h

#include "Inputs/unlock.h"
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_bool is_freed;
volatile int sink;

static void *release(void *block) {
  free(block);
  atomic_store_explicit(&is_freed, 1, memory_order_relaxed);
  return NULL;
}

int main(void) {
  int *block = calloc(64, sizeof *block);
  pthread_t other;
  pthread_create(&other, NULL, release, block);
  while (!atomic_load_explicit(&is_freed, memory_order_relaxed))
    sched_yield();
  if (block[8]) // violates: basic.compound.invalid.pointer // says: (observe):
    sink = 1;
  pthread_join(other, NULL);
  unlock_without_locking();
}
