// Who decides a check's semantic: the record, OBCHECK_POLICY, the library, the variable.
// RUN: %rtcc %s -lobcheck_rt -o %t.rt
// RUN: not --crash %t.rt 2>&1 | FileCheck %s --check-prefixes=ALL,ENFORCE
// RUN: env OBCHECK_SEMANTIC= not --crash %t.rt 2>&1 | FileCheck %s --check-prefixes=ALL,ENFORCE
// RUN: env OBCHECK_SEMANTIC=observe %t.rt 2>&1 | FileCheck %s --check-prefixes=ALL,DIVIDE,NULL,END
// RUN: env OBCHECK_SEMANTIC=assume %t.rt 2>&1 | FileCheck %s --check-prefixes=ALL,END
// RUN: env 'OBCHECK_SEMANTIC=Observe, arithmetic = IGNORE' %t.rt 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=ALL,NULL,END

// DEFINE: %{linked} = -o %t && env OBCHECK_SEMANTIC=null=observe
// RUN: %rtcc %s -lobcheck_ignore %{linked} %t 2>&1 | FileCheck %s --check-prefixes=ALL,END
// RUN: %rtcc %s -lobcheck_assume %{linked} %t 2>&1 | FileCheck %s --check-prefixes=ALL,END
// RUN: %rtcc %s -lobcheck_observe %{linked} %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=ALL,DIVIDE,NULL,END
// RUN: %rtcc %s -lobcheck_enforce %{linked} not --crash %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=ALL,ENFORCE
// RUN: %rtcc %s -lobcheck_quick_enforce %{linked} not --crash %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=ALL,TRAP

// What OBCHECK_POLICY leaves open goes to the library, and then to the variable.
// RUN: %rtcc %s -DRULES='"arithmetic=observe"' -lobcheck_ignore %{linked} %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=ALL,DIVIDE,END
// RUN: %rtcc %s -DRULES='"arithmetic=ignore"' -lobcheck_rt %{linked} %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=ALL,NULL,END

// A bad policy gets one line, and switches nothing off.
// RUN: env OBCHECK_SEMANTIC=ignore,null=obsrve not --crash %t.rt 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=VARIABLE,ALL,ENFORCE
// RUN: %rtcc %s -DRULES='"nul=ignore"' -lobcheck_ignore %{linked} not --crash %t 2>&1 \
// RUN:   | FileCheck %s --check-prefixes=MACRO,ALL,ENFORCE

// VARIABLE: obcheck: OBCHECK_SEMANTIC counts as 'enforce': unknown semantic 'obsrve'; did you mean 'observe'?
// MACRO: obcheck: OBCHECK_POLICY counts as 'enforce': unknown selector 'nul'; did you mean 'null'?
// ALL-NOT: {{.}}
// ALL: a.c:1:5: contract violation (observe): 7 / 0 divides by zero in 'int' [integer-divide-by-zero] {expr.mul.div.by.zero}
// ENFORCE-NEXT: a.c:2:5: contract violation (enforce):
// TRAP-NEXT: {{Illegal instruction|Trace/breakpoint trap}}
// ENFORCE-NEXT: Aborted
// DIVIDE-NEXT: a.c:2:5: contract violation (observe):
// NULL-NEXT: a.c:3:5: contract violation (observe):
// END-NEXT: went on

#include "site.h"
#include <stdio.h>
#include <stdlib.h>

#ifdef RULES
OBCHECK_POLICY(RULES);
#endif

// The variable has been read by now.
__attribute__((constructor)) static void too_late(void) { setenv("OBCHECK_SEMANTIC", "ignore", 1); }

int main(void) {
  violate("a.c", 1, DIVIDE_BY_ZERO, OBCHECK_OBSERVE);
  violate("a.c", 2, DIVIDE_BY_ZERO, DEFERRED);
  violate("a.c", 3, NULL_POINTER, DEFERRED);
  puts("went on");
}
