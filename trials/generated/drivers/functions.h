#include "observer.h"

struct link {
  struct link *next;
};

struct item {
  long value;
  struct link link;
  int cells[4];
  short tail;
};

struct inputs {
  char *pointers[3];
  long wide[2];
  int narrow[3];
  double real;
};

typedef int64_t function(struct inputs);

extern function *const functions[];
