// What real C code does with pointers, all of it either defined or tolerated on purpose.
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define container_of(p, type, member) ((type *)((char *)(p) - offsetof(type, member)))
struct link { struct link *next; };
struct item { long key; struct link link; char name[4]; };
struct __attribute__((packed)) frame { char tag; int words[2]; struct { short x, y; } at; };
union pun { float real; unsigned bits; struct { int count; short items[1]; } list; char room[64]; };
extern char __executable_start[], etext[];
volatile int three = 3, zero;
int main(void) {
  struct item *item = calloc(1, sizeof *item + 8);
  item->key = 5, item->name[three + 4] = 'x';
  printf("%ld %c\n", container_of(&item->link, struct item, link)->key, item->name[7]); // stdout: 5 x
  struct frame frames[2] = {{0, {1, 2}, {3, 4}}, {0, {5, 6}, {7, 8}}}, *frame = frames + 1;
  frame->words[zero] += frame->at.y++;
  frames[0].at = frame->at;
  printf("%d %d\n", frame->words[0], frames[0].at.y); // stdout: 13 9
  union pun pun = {1.0f};
  printf("%x\n", pun.bits); // stdout: 3f800000
  pun.list.items[three] = 2;
  int grid[2][3] = {{0}}, (*row)[3] = grid + 2, *end = &grid[1][three];
  char *nothing = NULL;
  printf("%td %d %d\n", row - grid, end[-1], nothing + zero == NULL); // stdout: 2 0 1
  printf("%zu %d\n", (size_t)&((struct item *)0)->name[three], etext - __executable_start > 0); // stdout: 19 1
  struct item *small = malloc(offsetof(struct item, link));
  small->key = 1;
  int i = 0, j = 0;
  i = (i++, i++ ? i : 9);
  j = abs(j++);
  printf("%d %d\n", i, j); // stdout: 2 0
  free(item), free(small);
}
