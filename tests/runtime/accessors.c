// What a handler can read, and that an enforce record never returns, whatever the library.
// RUN: %rtcc %s -lobcheck_ignore -o %t && not --crash %t 2>&1 | FileCheck %s
// CHECK: a.c|f|300|5|2|integer-divide-by-zero|expr.mul.div.by.zero|arithmetic|7 / 0 divides by zero in 'int'|1
// CHECK-NEXT: |f|0|5|3|null|expr.unary.dereference|type-and-lifetime|access through a null 'int'|1
// CHECK-NEXT: Aborted

#include "site.h"
#include <stdio.h>

void obcheck_handle_violation(const obcheck_violation *v) {
  const char *comment = obcheck_violation_comment(v);
  fprintf(stderr, "%s|%s|%u|%u|%d|%s|%s|%s|%s|%d\n", obcheck_violation_file(v),
          obcheck_violation_function(v), obcheck_violation_line(v), obcheck_violation_column(v),
          obcheck_violation_semantic(v), obcheck_violation_check(v),
          obcheck_violation_identifier(v), obcheck_violation_category(v), comment,
          comment == obcheck_violation_comment(v));
}

int main(void) {
  violate("a.c", 300, DIVIDE_BY_ZERO, OBCHECK_OBSERVE);
  violate("", 0, NULL_POINTER, OBCHECK_ENFORCE);
}
