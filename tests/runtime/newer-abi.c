// A record that the runtime cannot read ends the program, even where the library says ignore.
// RUN: %rtcc %s -lobcheck_ignore -o %t
// RUN: not --crash %t version 2>&1 | FileCheck %s -DWHAT='ABI version 2'
// RUN: not --crash %t fault 2>&1 | FileCheck %s -DWHAT='unknown code 250'
// CHECK: obcheck: a check failed in code from a newer obcheck ([[WHAT]]) than this runtime (ABI version 1); link the program with the newer runtime
// CHECK-NEXT: Aborted

#include "site.h"

int main(int argc, char **argv) {
  if (strcmp(argv[1], "version") == 0)
    __obcheck_violation((const unsigned char[]){2}, 0, 0);
  else
    violate("a.c", 1, 250, DEFERRED);
}
