// flags: -fsanitize=memory -g -fuse-ld=lld
// only: observe enforce
// stops
#include <stdlib.h>
struct options { int width, height; } *volatile chosen;
int main(void) {
  chosen = malloc(sizeof *chosen);
  chosen->width = 80;
  struct options copy = *chosen;
  if (copy.height > 100) abort(); // violates: basic.indet.value
}
