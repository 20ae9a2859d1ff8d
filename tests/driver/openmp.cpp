// RUN: %obcxx -fopenmp -O0 %s -lobcheck_observe -o %t
// RUN: %t 2>&1 | FileCheck %s --check-prefix=CORRECT --implicit-check-not=violation
// RUN: %t wrong 2>&1 | %reports --in-order %s | FileCheck %s --implicit-check-not=violation
// RUN: %obcxx -fopenmp -O2 %s -lobcheck_observe -o %t
// RUN: %t 2>&1 | FileCheck %s --check-prefix=CORRECT --implicit-check-not=violation
// RUN: %t wrong 2>&1 | %reports --in-order %s | FileCheck %s --implicit-check-not=violation

#include <cstdio>

struct Counter {
  virtual int step() const { return 1; }
};

static int own = 7;
#pragma omp threadprivate(own)

// Clauses make copies of variables, and write to variables, where the source shows neither.
static int clauses() {
  int values[64], last, scratch, first = 2, sum = 0, shared, captured, index, linear = 0;
  Counter counter;
#pragma omp parallel for num_threads(3) private(scratch) firstprivate(first, counter) \
    lastprivate(last) reduction(+ : sum) copyin(own) linear(linear)
  for (index = 0; index < 64; ++index) {
    scratch = index * first + counter.step();
    values[index] = last = scratch;
    sum += values[index] + own + linear++;
  }
#pragma omp parallel num_threads(3)
  {
    int copied;
#pragma omp single copyprivate(copied)
    copied = 5;
#pragma omp atomic write
    shared = copied;
#pragma omp single
#pragma omp task depend(out : values[0 : 2])
    values[1] = values[0] + 1;
  }
#pragma omp atomic capture
  captured = shared++;
  int row, column;
#pragma omp simd collapse(2) reduction(+ : sum)
  for (row = 0; row < 8; ++row)
    for (column = 0; column < 8; ++column)
      sum += values[row * 8 + column];
#pragma omp parallel for num_threads(2) schedule(dynamic, first + 1)
  for (int &value : values)
    value = 1;
  return sum + last + captured + shared + row + values[63];
}

int main(int argc, char **) {
  int wrong = argc > 1, results[8];
#pragma omp parallel for num_threads(4)
  for (int i = 0; i < 8; ++i)
    results[i] = 8 / (1 - wrong); // violates: integer-divide-by-zero
#pragma omp simd
  for (int i = 0; i < 8; ++i)
    results[i] += i + 2147483641 * wrong; // violates: signed-integer-overflow // says: 7 + 2147483641
#pragma omp parallel num_threads(2)
#pragma omp single
#pragma omp task
  results[0] = 1 << 32 * wrong; // violates: shift-exponent
  // CHECK: {{^}}1 2147483642 10802
  // CORRECT: {{^}}1 9 10802
  std::fprintf(stderr, "%d %d %d\n", results[0], results[1], clauses());
}
