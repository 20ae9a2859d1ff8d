// A report is one whole line, whatever the file's name, and spellings of a name share one.
// RUN: %rtcc %s -lobcheck_observe -o %t && %t 2>&1 | FileCheck %s --match-full-lines
// CHECK: two\x0alines\x1b.c:1:5: {{.*}}
// CHECK-NEXT: {{(x{250}){40} *}}:1:5: {{.*}} {expr.mul.div.by.zero}
// CHECK-NEXT: src/a.h:1:5: {{.*}} {expr.mul.div.by.zero}
// CHECK-NEXT: src/a.h:1:5: {{.*}} {expr.unary.dereference}
// CHECK-NOT: {{.+}}

#include "site.h"

int main(void) {
  static char long_name[10001];
  violate("two\nlines\033.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  violate(memset(long_name, 'x', 10000), 1, DIVIDE_BY_ZERO, DEFERRED);
  violate("src/a.h", 1, DIVIDE_BY_ZERO, DEFERRED);
  violate("./test/../src/a.h", 1, DIVIDE_BY_ZERO, OBCHECK_OBSERVE);
  violate("src/a.h", 1, NULL_POINTER, DEFERRED);
}
