// The other sanitizers find some dangling pointers too.
// RUN: %sancc -fsanitize=memory -fsanitize-memory-track-origins %s -lobcheck_observe -o %t
// RUN: not %t 2>&1 | FileCheck %s
// RUN: %sancc -fsanitize=thread %s -lobcheck_observe -o %t
// RUN: not %t 2>&1 | FileCheck %s --check-prefixes=CHECK,THREAD

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static atomic_bool is_freed;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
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
  // CHECK: freed-memory.c:[[@LINE+1]]:{{.*}} contract violation (observe): {{.*}} {basic.compound.invalid.pointer}
  if (block[8])
    sink = 1;
  pthread_join(other, NULL);
  // THREAD: freed-memory.c:[[@LINE+1]]:{{.*}} unlock of an unlocked mutex {{.*}} [thread-sanitizer]{{$}}
  pthread_mutex_unlock(&mutex);
}
