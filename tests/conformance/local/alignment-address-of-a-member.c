// Naming a member needs an aligned structure, even if only its address is taken.
#include <stdio.h>
struct token { struct token *next; char text[8]; };
_Alignas(8) char pool[32];
volatile int offset = 4;
struct token *volatile none;
int main(void) {
  struct token *token = (struct token *)(pool + offset);
  char *text = token->text;                  // violates: alignment
  char *link = (char *)&token->next;         // violates: alignment
  printf("%d %d\n", (int)(text - link), &none->next == 0); // stdout: 8 1
}
