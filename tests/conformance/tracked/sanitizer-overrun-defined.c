// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
#include <stdlib.h>
#include <string.h>
const char *volatile word = "four";
char *volatile copy;
int main(void) {
  copy = malloc(strlen(word) + 1);
  strcpy(copy, word);
  free(copy);
}
