// The buffer is aligned, so these need no library, with or without checks.
// stdout: 2 3
#include <stdio.h>
_Alignas(64) char buffer[64];
int main(void) {
  *(_Atomic int *)(buffer + 4) += 2;
  __atomic_fetch_add((int *)&buffer[8], 3, __ATOMIC_RELAXED);
  printf("%d %d\n", *(_Atomic int *)(buffer + 4), __atomic_load_n((int *)(buffer + 8), __ATOMIC_RELAXED));
}
