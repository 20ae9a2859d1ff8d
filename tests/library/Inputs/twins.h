// Runs each case in a process of its own. With an argument `extra` is 1, which makes every case go
// one too far. Without one it is 0, and every case must end well.
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile int extra;
static volatile long kept;

static void finish_case(void) {
  int status = 0;
  wait(&status);
  if (status != 0 && !extra)
    exit(1);
}

#define TRY(...)                                                                                   \
  if (fork() == 0) {                                                                               \
    __VA_ARGS__;                                                                                   \
    _exit(0);                                                                                      \
  }                                                                                                \
  finish_case()
#define KEEP(...) TRY(kept = (long)(__VA_ARGS__))
