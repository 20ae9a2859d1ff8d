// A set-gid program does not let its caller switch checks off.
// REQUIRES: set-gid
// RUN: rm -f %t && %rtcc %s -lobcheck_rt -o %t
// RUN: env OBCHECK_SEMANTIC=ignore %t 2>&1 | count 0
// RUN: chgrp 65534 %t && chmod g+s %t
// RUN: env OBCHECK_SEMANTIC=ignore not --crash %t 2>&1 | FileCheck %s
// CHECK: a.c:1:5: contract violation (enforce):

#include "site.h"

int main(void) { violate("a.c", 1, DIVIDE_BY_ZERO, DEFERRED); }
