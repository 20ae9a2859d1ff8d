// The place does not depend on the form of the sanitizer's own trace.
// DEFINE: %{build} = %obcc -g %s -lobcheck_enforce -o %t
// DEFINE: %{placed} = timeout 60 not --crash %t 2>&1 | FileCheck %s
// RUN: %{build} -fsanitize=address
// RUN: env ASAN_OPTIONS=symbolize_vs_style=1 %{placed}
// RUN: env ASAN_OPTIONS='stack_trace_format="at %%p"' %{placed}
// RUN: %{build} -fsanitize=memory && env MSAN_OPTIONS=symbolize_vs_style=1 %{placed}
// RUN: %{build} -fsanitize=thread && env TSAN_OPTIONS='stack_trace_format="at %%p"' %{placed}

// The symboliser's path and the compiler's name for this file are one file.
// RUN: cd %S && obcheck-cc -fsanitize=address places.c -o %t
// RUN: not obcheck run %t more 2>&1 | grep 'obcheck: 2 findings in 1 file'

#include <stdlib.h>

volatile int zero, sink;
int main(int count, char **arguments) {
  if (count > 1)
    sink = 1 / zero;
  int *volatile block = malloc(sizeof *block);
  free(block);
  // CHECK: places.c:[[@LINE+1]]:{{7|14}}: contract violation (enforce)
  if (*block == 1)
    sink = 1;
}
