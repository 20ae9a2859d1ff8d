// One site serves two checks, and each keeps its own semantic.
// DEFINE: %{run} = %obcc -O2 -w %s -o %t -lobcheck_rt
// RUN: %{run} %policy=objects=deferred
// RUN: env OBCHECK_SEMANTIC=observe %t 2>&1 | FileCheck %s --check-prefixes=UNWRITTEN,DEAD,END
// RUN: env OBCHECK_SEMANTIC=observe,indeterminate-value=ignore %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=DEAD,END --implicit-check-not=violation
// RUN: env OBCHECK_SEMANTIC=indeterminate-value=observe not --crash %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=UNWRITTEN,DEAD
// RUN: %{run} %policy=indeterminate-value=ignore,dead-object=observe
// RUN: %t 2>&1 | FileCheck %s --check-prefixes=DEAD,END --implicit-check-not=violation
// RUN: %{run} %policy=indeterminate-value=observe
// RUN: %t 2>&1 | FileCheck %s --check-prefixes=UNWRITTEN,END --implicit-check-not=violation
// RUN: %{run} %policy=indeterminate-value=ignore,dead-object=quick-enforce && not --crash %t
#include <stdio.h>
#include <stdlib.h>

__attribute__((noinline)) static long second(const long *row) { return row[5]; }

int main(void) {
  long *row = malloc(64);
  // UNWRITTEN: contract violation {{.*}} [indeterminate-value] {basic.indet.value}
  long first = second(row) + second(row);
  free(row);
  // DEAD: contract violation {{.*}} [dead-object] {basic.compound.invalid.pointer}
  volatile long ignored = second(row);
  // END: replaced by 0
  printf("replaced by %ld\n", first);
}
