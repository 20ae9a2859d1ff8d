// The log is a stored format. This pins version 1.
// RUN: rm -rf %t && mkdir -p %t/100%%p && cd %t/100%%p && %rtcc %s -lobcheck_observe -o ../program
// RUN: env OBCHECK_LOG=log ../program && FileCheck --match-full-lines --strict-whitespace %s < log
//      CHECK:{"version":1,"file":"a.c","line":1,"column":5,"function":"f","check":"integer-divide-by-zero","identifier":"expr.mul.div.by.zero","semantic":"observe","comment":"7 / 0 divides by zero in 'int'","time":"{{20..-..-..T..:..:..Z}}","program":"{{/.*}}/program","pid":{{[0-9]+}},"hits":2           }
// CHECK-NEXT:{"version":1,"file":"\"<\\\u000a\\xffé.c","line":2,{{.*}}}
//  CHECK-NOT:{{.}}

// A second run appends.
// RUN: env OBCHECK_LOG=log ../program && count 4 < log

// A log that cannot be written gets one warning, and changes nothing else.
// DEFINE: %{warns} = 2>&1 | FileCheck %s --check-prefix=BAD --implicit-check-not=obcheck:
// RUN: env OBCHECK_LOG=missing/log ../program %{warns} -DWHY='No such file or directory'
// RUN: env OBCHECK_LOG=/dev/full ../program %{warns} -DWHY='No space left on device'
// RUN: env OBCHECK_LOG=log sh -c 'ulimit -f 0; ../program' %{warns} -DWHY='File too large'
// RUN: mkfifo fifo && env OBCHECK_LOG=fifo ../program %{warns} -DWHY='No such device or address'
// BAD: obcheck: cannot write the log '{{.*}}': [[WHY]]
// BAD-NEXT: a.c:1:5: contract violation
// BAD-NEXT: "<\\x0a\xffé.c:2:5: contract violation

#include "site.h"
#include <errno.h>
#include <unistd.h>

int main(void) {
  errno = EDOM;
  violate("a.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  violate("a.c", 1, DIVIDE_BY_ZERO, DEFERRED);
  chdir("/");
  violate("\"<\\\n\xff" "é.c", 2, DIVIDE_BY_ZERO, DEFERRED);
  return errno != EDOM;
}
