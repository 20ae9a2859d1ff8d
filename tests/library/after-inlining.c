// A size that only inlining shows.
// DEFINE: %{cc} = %obcc -w -fplugin-arg-obcheck-verify %s -lobcheck_observe
// RUN: %{cc} -O1 -o %t.1
// RUN: %t.1 2>&1 >/dev/null | count 0
// RUN: %t.1 faulty 2>&1 | %reports %s
// RUN: %{cc} -O2 -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
#include "Inputs/twins.h"
#include <string.h>

#define INLINED static inline __attribute__((always_inline))

INLINED void clear(char *to, size_t n) { memset(to, 0, n); }              // violates: buffer-size
INLINED void append(char *to, const char *from) { strcat(to, from); }     // violates: buffer-size
INLINED long length(const char *text) { return strlen(text); }            // violates: buffer-size
INLINED long differs(const char *a, const char *b) { return strcmp(a, b); } // violates: buffer-size

int main(int count, char **arguments) {
  extra = count > 1;
  char *heap = malloc(8);
  const char *text = extra ? "12345678" : "1234567";
  TRY(clear(heap + 2, 6 + extra));
  TRY(heap[0] = 0, append(heap, text));
  memcpy(heap, text, 8);
  KEEP(length(heap));
  KEEP(differs(heap, text));
}
