// Allocated storage has no const members, and a member's address leads back to the whole.
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct entry { const int key; int value; };
#define OWNER(p) ((struct entry *)((char *)(p) - offsetof(struct entry, key)))
int main(void) {
  struct entry *allocated = malloc(sizeof *allocated), named = {1, 0};
  *(int *)&allocated->key = 1;
  OWNER(&named.key)->value = 1;
  char text[] = "a-b", *const fixed = text;
  const char *view = fixed;
  *strchr(view, '-') = '+';
  int list[] = {1, 2, 3, 4, 5, 6, 7, 8, 9}, *literal = (int[]){1, 2};
  *(int *)(const int *)list = 1, *literal = 1;
  printf("%d %s\n", allocated->key + named.value + *list + *literal, text); // stdout: 4 a+b
  free(allocated);
}
