// A child can report, whatever its parent's other threads were doing at the fork. It does not
// repeat what its parent had reported.
// RUN: %rtcc -pthread %s -lobcheck_observe -o %t && %t 2>&1 | cat > %t.err
// RUN: grep '^before.c:' %t.err | count 1
// RUN: grep -xE 'child.c:[0-9]+:5: contract violation [^{]*[{]expr.mul.div.by.zero[}]' %t.err > %t.child
// RUN: count 100 < %t.child && sort -u %t.child | count 100
// RUN: sort %t.err | uniq -d | count 0

#include "site.h"
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

static _Atomic unsigned busy_line, limit;

static void *keep_reporting(void *unused) {
  for (unsigned until; (until = limit) != -1u;)
    if (busy_line < until)
      violate("thread.c", ++busy_line, DIVIDE_BY_ZERO, DEFERRED);
    else
      sched_yield();
  return unused;
}

int main(void) {
  violate("before.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  pthread_t thread;
  pthread_create(&thread, NULL, keep_reporting, NULL);
  int status = 0;
  for (unsigned child = 1; child <= 100 && status == 0; child++) {
    limit += 100;
    if (fork() == 0) {
      alarm(30);
      violate("before.c", 1, DIVIDE_BY_ZERO, DEFERRED);
      violate("child.c", child, DIVIDE_BY_ZERO, DEFERRED);
      _exit(0);
    }
    wait(&status);
  }
  limit = -1u;
  pthread_join(thread, NULL);
  return status != 0;
}
