// policy: intro.progress.stops=ignore
// only: observe ignore
#include <csignal>
#include <cstdio>
#include <sys/time.h>
#include <unistd.h>
volatile unsigned step = 2;
__attribute__((noinline)) void spin(unsigned by) { for (unsigned i = 0; i != 1; i += by) {} }
int main() {
  std::signal(SIGALRM, [](int) { _exit(write(1, "looping\n", 8) != 8); });
  itimerval soon = {{}, {0, 10000}};
  setitimer(ITIMER_REAL, &soon, nullptr);
  spin(step); // stdout: looping
  std::puts("left the loop");
}
