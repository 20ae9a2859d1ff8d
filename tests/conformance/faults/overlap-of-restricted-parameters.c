// stops
struct block { char bytes[32]; };
char room[64];
__attribute__((noinline)) void copy(struct block *restrict to, struct block *restrict from) {
  *to = *from; // violates: assignment-overlap
}
struct block *volatile first = (struct block *)room, *volatile second = (struct block *)(room + 8);
int main(void) { copy(first, second); }
