// Runs each subject in a process of its own, so that a crash hides no other.

#include "subject.h"
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_SECONDS = 10 };

int chosen;
static const struct subject *running;

// This comes before the other constructors, because some subjects are initialisers of globals.
__attribute__((constructor(101))) static void fork_for_each_subject(void) {
  for (running = subjects; running->run; running++) {
    chosen = running->number;
    dprintf(STDERR_FILENO, "\nstart of subject %d\n", chosen);
    pid_t child = fork();
    if (child == 0) {
      alarm(MOST_SECONDS);
      running->prepare();
      return;
    }
    if (child < 0 || waitpid(child, NULL, 0) < 0)
      abort();
  }
  _exit(0);
}

int main(void) {
  running->run();
  return 0;
}
