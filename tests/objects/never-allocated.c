// RUN: %obcc -O2 -w %policy=objects=enforce %s -lobcheck_rt -o %t
// RUN: not --crash %t 2>&1 | FileCheck %s -DLINE=18
// RUN: not --crash %t 1 2>&1 | FileCheck %s -DLINE=14
// RUN: not --crash %t 1 2 2>&1 | FileCheck %s -DLINE=14
// RUN: not --crash %t 1 2 3 2>&1 | FileCheck %s -DLINE=14
// CHECK: never-allocated.c:[[LINE]]:{{.*}} that was never allocated [dead-object]
#include <stdlib.h>

long global[4];

int main(int count, char **words) {
  long local[4];
  void *volatile pointers[] = {local, global, (char *)malloc(32) + 1};
  count > 1 ? free(pointers[count - 2]) : (void)words;

  // The function itself shows this one, so it needs no watcher.
  long *named = local;
  free(named);
}
