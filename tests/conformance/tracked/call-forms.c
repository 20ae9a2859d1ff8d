// Each call works on the usual machines, which is why such faults stay hidden.
#include <stdio.h>
struct cat { int lives; };
struct dog { int tricks; };
static int lives(struct cat *cat) { return cat->lives; }
int nothing(void) { return 2; }
int is_signed(int x) { return x; }
int main(void) {
  struct cat cat = {9};
  void *volatile stored = lives;
  printf("%d\n", ((int (*)(void *))stored)(&cat));             // violates: function // stdout: 9
  printf("%d\n", ((int (*)(struct dog *))stored)((void *)&cat)); // violates: function // stdout: 9
  ((void (*)(struct cat *))stored)(&cat);                      // violates: function
  stored = nothing;
  printf("%d\n", ((int (*)(int))stored)(1));                   // violates: function // stdout: 2
  printf("%u\n", ((unsigned (*)(unsigned))is_signed)(3));      // violates: function // stdout: 3
  int (*known)(const struct cat *) = (void *)lives;
  for (int i = 0; i < 2; i++)
    cat.lives += known(&cat);                                  // violates: function
  printf("%d\n", cat.lives); // stdout: 36
}
