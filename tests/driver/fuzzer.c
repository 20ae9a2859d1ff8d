// libFuzzer finds the input that leads to a violation, and saves it.
// RUN: rm -rf %t.dir && mkdir %t.dir && cd %t.dir
// RUN: %obcc -O1 -fsanitize=fuzzer %s -lobcheck_enforce -o %t
// RUN: %t -seed=1 -runs=2000 -max_len=1 2>&1 | FileCheck %s --check-prefix=CORRECT
// RUN: not %t -seed=1 -runs=1000000 -exact_artifact_path=found 2>&1 | %reports %s
// RUN: grep -a '^ob' found
// RUN: %obcc -O2 -fsanitize=fuzzer,address %policy=quick-enforce %s -o %t
// RUN: not %t found 2>&1 | grep 'deadly signal'

// CORRECT-NOT: contract violation
// CORRECT: Done 2000 runs

#include <stddef.h>

static volatile int sink;

int LLVMFuzzerTestOneInput(const unsigned char *data, size_t size) {
  if (size > 1 && data[0] == 'o')
    sink = 100 / (data[1] - 'b'); // violates: integer-divide-by-zero
  return 0;
}
