// Whatever sets a variable counts, and so do the ways to silence a warning.
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
volatile int yes = 1;
static void fill(int *out) { *out = 1; }
static void report(int *value) { printf("%d\n", *value); }
static int first(int count, ...) {
  va_list rest;
  va_start(rest, count);
  int value = va_arg(rest, int);
  va_end(rest);
  return value;
}
static jmp_buf again;
int main(void) {
  int by_callee, by_copy, by_assembly, by_pointer, by_bytes, by_atomic, by_builtin, correlated;
  int *pointer = &by_pointer;
  fill(&by_callee);
  memcpy(&by_copy, &by_callee, sizeof by_copy);
  __asm__("" : "=r"(by_assembly) : "0"(1));
  *pointer = 1;
  for (unsigned i = 0; i < sizeof by_bytes; i++) ((char *)&by_bytes)[i] = 0;
  __atomic_store_n(&by_atomic, 1, __ATOMIC_RELAXED);
  __builtin_add_overflow(yes, 0, &by_builtin);
  int known = yes;
  if (known) correlated = 1;
  if (known) printf("%d\n", by_callee + by_copy + by_assembly + by_pointer + by_bytes + by_atomic + by_builtin + correlated); // stdout: 7

  int unused, quiet = quiet, same, sized;
  (void)unused;
  same = same;
  printf("%zu %d\n", sizeof sized, _Generic(sized, int: 1)); // stdout: 4 1

  int later;
  for (int i = 0; i < 3; i++) {
    if (i == 2) printf("%d\n", later); // stdout: 1
    later = i;
  }
  int round = 0;
back:
  if (round++ == 0) {
    int inner;
    inner = first(1, 4);
    printf("%d\n", ({ int copy; copy = inner; copy; })); // stdout: 4
    goto back;
  }
  volatile int after_jump;
  if (!setjmp(again)) after_jump = 2, longjmp(again, 1);
  printf("%d\n", after_jump); // stdout: 2
  __attribute__((cleanup(report))) int last;
  last = 9; // stdout: 9
}
