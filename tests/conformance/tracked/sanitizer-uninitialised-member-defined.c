// flags: -fsanitize=memory -g -fuse-ld=lld
// only: enforce
#include <stdlib.h>
struct options { int width, height; } *volatile chosen;
int main(void) {
  chosen = malloc(sizeof *chosen);
  chosen->width = 80;
  struct options copy = *chosen;
  if (copy.width > 100) abort();
}
