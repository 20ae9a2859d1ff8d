// Whichever tool finds a fault, it is reported once.
// DEFINE: %{run} = %obcc -O1 -w %policy=objects=deferred %s -o %t -lobcheck_observe
// RUN: %{run} -fsanitize=address -fsanitize-recover=address
// RUN: %t 2>&1 | FileCheck %s --check-prefix=ADDRESS --implicit-check-not='contract violation'
// RUN: %{run} -fsanitize=memory -fsanitize-recover=memory
// RUN: %t > %t.out 2>&1 || true
// RUN: FileCheck %s --check-prefix=MEMORY --implicit-check-not='contract violation' < %t.out
#include <stdlib.h>

volatile int sink;

int main(void) {
  long *volatile row = malloc(64);
  // ADDRESS: with-sanitizers.c:[[@LINE+2]]:{{.*}} contract violation {{.*}} [indeterminate-value]
  // MEMORY: with-sanitizers.c:[[@LINE+1]]:{{.*}} contract violation {{.*}} [memory-sanitizer]
  if (row[5])
    sink = 1;
  row[6] = 1;
  free(row);
  // ADDRESS: with-sanitizers.c:[[@LINE+2]]:{{.*}} contract violation {{.*}} [address-sanitizer]
  // MEMORY: with-sanitizers.c:[[@LINE+1]]:{{.*}} contract violation {{.*}} [memory-sanitizer]
  if (row[6])
    sink = 2;
}
