// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
#include <stdlib.h>
#include <string.h>
const char *volatile word = "four";
char *volatile copy;
int main(void) {
  copy = malloc(strlen(word));
  strcpy(copy, word); // violates: expr.add.out.of.bounds
  free(copy);
}
