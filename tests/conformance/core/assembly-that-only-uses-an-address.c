// An operand in memory may name another segment, or a place that is never accessed.
#include <stddef.h>
#include <stdio.h>
volatile size_t slot = 0;
int main(void) {
  void **place = (void **)slot, *self = &self, *same = NULL;
#ifdef __x86_64__
  __asm__("movq %%fs:%1, %0" : "=r"(self) : "m"(*place));
  __asm__("leaq %1, %0" : "=r"(same) : "m"(*place));
  __asm__ volatile("prefetcht0 %0" : : "m"(*place));
#endif
  printf("%d %d\n", self != NULL, same == NULL); // stdout: 1 1
}
