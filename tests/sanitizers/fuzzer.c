// Under enforce libFuzzer still saves the input, whether or not the sanitizer would go on.
// DEFINE: %{fuzz} = -lobcheck_enforce -o %t && rm -f %t.crash \
// DEFINE:   && not %t -runs=5 -exact_artifact_path=%t.crash 2>&1 | %reports %s && test -e %t.crash
// RUN: %sancc -fPIC -fsanitize=fuzzer,address %s %{fuzz}
// RUN: %sancc -fsanitize=fuzzer,address -fsanitize-recover=address %s %{fuzz}

#include <stddef.h>

volatile unsigned char sink;

int LLVMFuzzerTestOneInput(const unsigned char *input, size_t size) {
  if (size > 0)
    sink = input[size]; // violates: address-sanitizer // says: (enforce): heap-buffer-overflow
  return 0;
}
