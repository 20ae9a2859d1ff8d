// From C2y on a buffer may be null if the call does not use it.
// DEFINE: %{cc} = %obcc -w -std=gnu2y -fplugin-arg-obcheck-verify %s -lobcheck_observe
// RUN: %{cc} -O0 -o %t.0
// RUN: %t.0 2>&1 >/dev/null | count 0
// RUN: %t.0 faulty 2>&1 | %reports %s
// RUN: %{cc} -O2 -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
// RUN: %obcc -w -std=gnu23 %s -lobcheck_observe -o %t.old
// RUN: %t.old 2>&1 | FileCheck %s
// CHECK-COUNT-4: is declared nonnull
#include "Inputs/twins.h"
#include <stdio.h>
#include <string.h>

char *volatile none;
char some[8];

int main(int count, char **arguments) {
  extra = count > 1;
  KEEP(memcpy(some, none, extra)); // violates: nonnull-attribute // says: argument 2 of 'memcpy' is declared nonnull, but is a null 'char *'
  KEEP(memset(none, 0, extra)); // violates: nonnull-attribute
  KEEP(strncpy(none, "", extra)); // violates: nonnull-attribute
  KEEP(memcmp(none, some, extra)); // violates: nonnull-attribute
  KEEP(__builtin_memset(none, 0, extra)); // violates: null // says: store through a null 'char *'
  KEEP(snprintf(none, extra, "")); // violates: null
  KEEP(write(-1, none, extra)); // violates: null // says: load through a null 'char *'
}
