// The first report of a program fits in 4 KB of a signal handler's stack.
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s

#include <signal.h>
#include <string.h>

enum { BUDGET = 4096, PAINT = 0xa5 };

static unsigned char stack[1 << 16], *handler_frame;
volatile long double huge = 1e4000L;
volatile int sink;

static void on_signal(int number) {
  handler_frame = __builtin_frame_address(0);
  sink = huge; // violates: float-cast-overflow // says: 1e+4000 does not fit in 'int'
}

int main(void) {
  sigaltstack(&(stack_t){.ss_sp = memset(stack, PAINT, sizeof stack), .ss_size = sizeof stack}, 0);
  sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_ONSTACK}, 0);
  raise(SIGUSR1);
  unsigned char *deepest = stack;
  while (*deepest == PAINT)
    deepest++;
  return handler_frame - deepest > BUDGET;
}
