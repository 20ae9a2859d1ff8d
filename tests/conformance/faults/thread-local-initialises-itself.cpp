// A `longjmp` out of the first attempt is no recursion, even if the second comes from deeper down.
// stops
#include <csetjmp>
jmp_buf back;
volatile int tries, sink;
int once();
int again();
int leave() { if (!tries++) longjmp(back, 1); return 0; }
int once() { thread_local int value = leave(); return value; }
__attribute__((noinline)) int deeper() { volatile char room[512]; room[0] = 0; return once() + room[0]; }
int recurse() { return tries++ < 3 ? again() : 0; }
int again() { thread_local int value = recurse(); return value; } // violates: static-recursion
int main() {
  sink = setjmp(back) ? deeper() : once();
  sink = again();
}
