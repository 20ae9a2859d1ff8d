// Runs each subject of behaviours.py on the same inputs, and prints a line of outcomes for it.
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

typedef unsigned long Word;
extern Word (*const subjects[])(const Word *);

enum { Inputs = 64, Variables = 3 };
static sigjmp_buf trapped;

/// The bits of a variable. Clang 23 would check a cast of it.
Word result(const void *variable, Word size) {
  Word bits = 0;
  memcpy(&bits, variable, size);
  return bits;
}

static void leave(int signal) { siglongjmp(trapped, signal); }

/// A number near zero or near the end of some integer type.
static Word edge(Word *state) {
  static const int bits[] = {0, 0, 0, 3, 7, 8, 15, 16, 31, 32, 63};
  *state = (*state * 6364136223846793005UL) + 1442695040888963407UL;
  Word power = 1UL << bits[(*state >> 40) % (sizeof bits / sizeof *bits)];
  Word near = power + ((*state >> 32) % 3) - 1;
  return (*state >> 62) == 0 ? -near : near;
}

static void try(Word (*subject)(const Word *), const Word *in) {
  printf(" %ld,%ld,%ld:", (long)in[0], (long)in[1], (long)in[2]);
  switch (sigsetjmp(trapped, 1)) {
  case 0:
    printf("%ld", (long)subject(in));
    break;
  case SIGFPE:
    printf("undefined");
    break;
  default:
    printf("trap");
  }
}

int main(void) {
  struct sigaction action = {.sa_handler = leave};
  sigaction(SIGILL, &action, NULL);
  sigaction(SIGFPE, &action, NULL);
  sigaction(SIGTRAP, &action, NULL);
  for (int number = 0; subjects[number]; number++) {
    Word state = 0;
    for (int round = 0; round < Inputs; round++) {
      Word in[Variables] = {edge(&state), edge(&state), edge(&state)};
      try(subjects[number], in);
    }
    printf("\n");
  }
}
