// The link and the run choose what a finding does. The sanitizer's report stays, and comes first.
// RUN: %sancc -fsanitize=address %policy=ignore %s -lobcheck_rt -o %t
// RUN: %status %t | FileCheck %s --check-prefixes=CHECK,REPORT -DAS=enforce -DSTATUS=134
// RUN: env OBCHECK_SEMANTIC=observe %status %t | FileCheck %s --check-prefixes=CHECK,REPORT -DAS=observe -DSTATUS=1
// CHECK: ERROR: AddressSanitizer: heap-use-after-free
// CHECK: SUMMARY: AddressSanitizer
// REPORT: semantics.c:{{[0-9]+}}:10: contract violation ([[AS]]): heap-use-after-free
// CHECK-NOT: contract violation
// CHECK: status [[STATUS]]{{$}}

// RUN: %sancc -fsanitize=address -fsanitize-recover=address %s -lobcheck_rt -o %t
// RUN: %status %t | FileCheck %s --check-prefixes=CHECK,REPORT -DAS=enforce -DSTATUS=134
// RUN: env OBCHECK_SEMANTIC=address-sanitizer=observe OBCHECK_EXIT_CODE=9 %status %t \
// RUN:   | FileCheck %s --check-prefixes=CHECK,REPORT -DAS=observe -DSTATUS=9
// DEFINE: %{silent} = %status %t | FileCheck %s --implicit-check-not='contract violation'
// RUN: env OBCHECK_SEMANTIC=quick-enforce %{silent} -DSTATUS=%if x86_64 %{132%} %else %{133%}
// RUN: env OBCHECK_SEMANTIC=basic.compound.invalid.pointer=ignore %{silent} -DSTATUS=0
// RUN: echo 'address-sanitizer:^peek$' > %t.suppressions
// RUN: env OBCHECK_SUPPRESSIONS=%t.suppressions %{silent} -DSTATUS=0

// The sanitizer's own options may change how and where it reports.
// RUN: rm -f %t.log %t.asan.*
// RUN: env OBCHECK_LOG=%t.log ASAN_OPTIONS=color=always:log_exe_name=1:log_path="'%t.asan'" not --crash %t
// RUN: not obcheck report %t.log | FileCheck %s --check-prefix=LISTED
// RUN: not obcheck run -- %t 2>&1 | FileCheck %s --check-prefix=LISTED --implicit-check-not=warning
// LISTED: semantics.c:{{[0-9]+}}:10: error: heap-use-after-free{{.*}}[address-sanitizer]

#include <stdlib.h>

int peek(int *value) {
  return *value;
}

int main(void) {
  int *value = malloc(sizeof *value);
  free(value);
  peek(value);
}
