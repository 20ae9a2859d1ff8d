// A block with very many checks reaches the first InstCombine in pieces, and loses no check.
// RUN: %obcc -O2 -S -emit-llvm %s -o /dev/null -mllvm -print-before=instcombine \
// RUN:   -mllvm -filter-print-funcs=sum 2>&1 | FileCheck %s --check-prefix=PIECES
// RUN: %obcc -O2 %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s

// PIECES: IR Dump Before InstCombine
// PIECES: br label
// PIECES: br label
// PIECES: ret i32
// PIECES: IR Dump Before InstCombine

#define FOUR(x) x x x x

__attribute__((noinline)) int sum(int total, const int *p) {
  FOUR(FOUR(FOUR(FOUR(total += *p++;)))) // violates: signed-integer-overflow // says: 2147483647 + 1 does not fit
  return total;
}

int main(void) {
  int values[256] = {[255] = 1};
  return sum(2147483647, values) > 0;
}
