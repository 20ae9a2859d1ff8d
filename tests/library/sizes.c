// Each source of a size that needs no optimiser.
// DEFINE: %{cc} = %obcc -w -fplugin-arg-obcheck-verify %s %t.o -lobcheck_observe
// RUN: echo 'char elsewhere[64];' | %clang -x c -c - -o %t.o
// RUN: %{cc} -O0 -o %t.0
// RUN: %t.0 2>&1 >/dev/null | count 0
// RUN: %t.0 faulty 2>&1 | %reports %s
// RUN: %{cc} -O2 -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
#include "Inputs/twins.h"
#include <string.h>

#define COUNTED(how, count) __attribute__((how(count)))

struct record {
  char name[8];
  int rows[2][2];
  struct {
    char tag[8];
    int after;
  } inner[2];
  char last[8];
};
struct flexible {
  short count;
  short items[] COUNTED(counted_by, count);
};
struct pointers {
  int two, eight;
  int *counted COUNTED(counted_by, two);
  int *counted_or_null COUNTED(counted_by_or_null, two);
  void *sized COUNTED(sized_by, eight);
  int *sized_or_null COUNTED(sized_by_or_null, eight);
};

extern char elsewhere[8];
_Thread_local char own[8];
char global[8], arena[256];
const char constant[8];
struct record *volatile unknown = (struct record *)arena;

__attribute__((alloc_size(1, 2), noinline)) void *allocate(size_t count, size_t size) {
  return arena;
}

__attribute__((noinline)) void passed(char *const buffer __attribute__((pass_object_size(0))), int n) {
  KEEP(memset(buffer, 0, n)); // violates: buffer-size
  KEEP(buffer[n - 1]); // violates: array-bounds
}

// This gets the size -1, or a pointer with something before it.
__attribute__((noinline)) void passed_well(int *const buffer __attribute__((pass_object_size(0)))) {
  memset(buffer, 0, 8);
  kept = buffer[1] + buffer[-1];
}

int main(int count, char **arguments) {
  extra = count > 1;
  int n = 8 + extra, numbers[4] = {0};
  char local[8], variable[n - extra], other[64];
  struct record record = {0}, *far = unknown;
  struct flexible *flexible = (struct flexible *)unknown;
  struct pointers pointers = {2, 8, (int *)arena, (int *)arena, arena, (int *)arena};
  char *heap = malloc(8), *copy = heap, *member = far->name, *walker = other;
  char *either = count ? local : other, *perhaps = count ? local : (char *)unknown;
  for (int i = 0; i < 56; i++)
    walker++;
  flexible->count = 4;

  KEEP(memset(local, 0, n)); // violates: buffer-size
  KEEP(memset(&local[2], 0, n - 2)); // violates: buffer-size // says: writes 7 bytes where there is room for 6
  KEEP(memset(variable, 0, n)); // violates: buffer-size
  KEEP(memset(global, 0, n)); // violates: buffer-size
  KEEP(memset(elsewhere, 0, n)); // violates: buffer-size
  KEEP(memset(own, 0, n)); // violates: buffer-size
  KEEP(memcpy(other, constant, n)); // violates: buffer-size
  KEEP(memcpy(other, "literal", n)); // violates: buffer-size
  KEEP(memset(&kept, 0, n)); // violates: buffer-size
  KEEP(memset((char[8]){0}, 0, n)); // violates: buffer-size

  KEEP(memset(heap, 0, n)); // violates: buffer-size
  KEEP(memset(copy + 4, 0, n - 4)); // violates: buffer-size
  KEEP(memset(calloc(2, 4), 0, n)); // violates: buffer-size
  KEEP(memset(realloc(NULL, 8), 0, n)); // violates: buffer-size
  KEEP(memset(__builtin_alloca(8), 0, n)); // violates: buffer-size
  KEEP(memset(allocate(2, 4), 0, n)); // violates: buffer-size
  KEEP(memset(either, 0, n)); // violates: buffer-size
  KEEP(memset(perhaps, 0, n)); // violates: buffer-size
  KEEP(memset(walker, 0, n)); // violates: buffer-size
  KEEP(memset(local, 0, extra ? -1 : 0)); // violates: buffer-size // says: writes 18446744073709551615 bytes

  KEEP(memset(far->name, 0, n)); // violates: buffer-size
  KEEP(memset(&far->name, 0, n)); // violates: buffer-size
  KEEP(memset(1 + (unsigned char *)far->name, 0, n - 1)); // violates: buffer-size
  KEEP(memset(count ? far->name : other, 0, n)); // violates: buffer-size
  KEEP(memset(member, 0, n)); // violates: buffer-size
  KEEP(memset(far->rows[0], 0, 8 + n)); // violates: buffer-size
  KEEP(memset(&far->rows[1][0], 0, n)); // violates: buffer-size
  KEEP(memset(far->inner[1].tag, 0, n)); // violates: buffer-size
  KEEP(memset(record.last, 0, n)); // violates: buffer-size
  KEEP(memset(&record.inner[1].after, 0, 4 + n)); // violates: buffer-size

  KEEP(memset(flexible->items, 0, n)); // violates: buffer-size
  KEEP(memset(pointers.counted, 0, n)); // violates: buffer-size
  KEEP(memset(pointers.counted_or_null + 1, 0, n - 4)); // violates: buffer-size
  KEEP(memset(pointers.sized, 0, n)); // violates: buffer-size
  KEEP(memset(pointers.sized_or_null, 0, n)); // violates: buffer-size
  KEEP(pointers.counted_or_null[1 + extra]); // violates: array-bounds
  KEEP(pointers.sized_or_null[1 + extra]); // violates: array-bounds
  passed(local, n);
  passed_well(numbers + 1);
  passed_well((int *)unknown + 1);
}
