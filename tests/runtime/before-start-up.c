// A violation that comes before the runtime's constructor finds the policy all the same.
// RUN: %rtcc -w %s -lobcheck_rt -o %t
// RUN: env OBCHECK_SEMANTIC=observe %t 2>&1 | FileCheck %s
// CHECK: early.c:1:5: contract violation (observe):

#include "site.h"

__attribute__((constructor(1))) static void early(void) {
  violate("early.c", 1, DIVIDE_BY_ZERO, DEFERRED);
}

int main(void) {}
