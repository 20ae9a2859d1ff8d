// Code that is compiled to recover goes on under observe, and each finding gets its identifier.
// The checks of library calls would be first to find the overlap.
// RUN: %sancxx -w -fsanitize=address -fsanitize-recover=address %policy=library=assume %s \
// RUN:   -lobcheck_observe -o %t
// RUN: %t 2>&1 | %reports --in-order %s

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

volatile int sink;
int global[2];

template <class T> T *hidden(T *volatile pointer) { return pointer; }

const int &smaller(const int &left, const int &right) { return left < right ? left : right; }

int &local() {
  int value = 1;
  return *hidden(&value);
}

auto counter() {
  int count = 0;
  return [&] { return count; }; // violates: basic.compound.invalid.pointer // says: stack-use-after-return:
}

void dangling() {
  sink = counter()();
  int *freed = hidden(new int);
  delete freed;
  sink = *freed; // violates: basic.compound.invalid.pointer // column: 10 // says: (observe): heap-use-after-free: READ of size 4 at 0x{{[0-9a-f]+}} [address-sanitizer]
  delete freed; // violates: basic.compound.invalid.pointer // says: attempting double-free
  const int &temporary = smaller(1, 2);
  sink = temporary; // violates: basic.compound.invalid.pointer // says: stack-use-after-scope:
  sink = local(); // violates: basic.compound.invalid.pointer // says: stack-use-after-return:
}

void overruns() {
  int on_stack[2] = {};
  char *one = hidden((char *)calloc(1, 1)), *none = hidden((char *)malloc(0));
  sink = hidden(on_stack)[2]; // violates: expr.add.out.of.bounds // says: stack-buffer-overflow:
  sink = hidden(global)[2]; // violates: expr.add.out.of.bounds // says: global-buffer-overflow:
  sink = one[1]; // violates: expr.add.out.of.bounds // says: heap-buffer-overflow:
  sink = none[0]; // violates: basic.stc.alloc.zero.dereference // says: heap-buffer-overflow:

  // The place is the program's call, not the sanitizer's version of the C library.
  *one = 'a';
  char copy[8];
  memcpy(copy, one, sizeof copy); // violates: expr.add.out.of.bounds // says: heap-buffer-overflow: READ of size 8
  snprintf(copy, sizeof copy, "%s!", one); // violates: expr.add.out.of.bounds // says: heap-buffer-overflow:
  memcpy(copy, hidden(copy) + 1, 4); // violates: address-sanitizer // says: memcpy-param-overlap [address-sanitizer]{{$}}
  free(one);
  free(none);
}

void mismatches() {
  delete hidden(new int[2]); // violates: expr.delete.mismatch // says: (operator new [] vs operator delete)
  delete[] hidden((int *)malloc(8)); // violates: expr.delete.array.mismatch // says: (malloc vs operator delete [])
  free(hidden(new int)); // violates: address-sanitizer // says: (operator new vs free) [address-sanitizer]{{$}}
}

int main() {
  dangling();
  overruns();
  mismatches();
}
