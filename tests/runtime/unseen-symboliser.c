// The symboliser is no child that the program could wait for, and sends it no signal.
// RUN: %obcc -g %s -lobcheck_observe -o %t && env OBCHECK_STACK=1 %t 2>&1 | FileCheck %s
// CHECK: #0 main {{.*}}unseen-symboliser.c:

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static void fail(int signal) { _exit(signal); }

static void *reap(void *unused) {
  while (wait(0) < 0)
    usleep(100);
  _exit(1);
}

volatile int zero;
int main(void) {
  pthread_t thread;
  signal(SIGCHLD, fail);
  pthread_create(&thread, 0, reap, 0);
  return 1 / zero;
}
