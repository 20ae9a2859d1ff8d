// Which loops get a copy, that the copy is vectorised, and what the user is told about the others.
// DEFINE: %{remarks} = %obcxx --target=x86_64-linux-gnu -Werror -c %s -o %t.o -fno-caret-diagnostics \
// DEFINE:   -Rpass='obcheck|loop-vectorize' -Rpass-missed=obcheck
// RUN: %{remarks} -O2 2>&1 | FileCheck %s
// RUN: %{remarks} -O2 %policy=quick-enforce 2>&1 | FileCheck %s
// RUN: %{remarks} -Os 2>&1 | FileCheck %s --check-prefix=NONE
// RUN: %{remarks} -Oz 2>&1 | FileCheck %s --check-prefix=NONE
// RUN: %{remarks} -O2 -fplugin-arg-obcheck-no-loop-copies 2>&1 | FileCheck %s --check-prefix=NONE
// NONE-NOT: made a copy
// NONE: kept the

void rows(unsigned char *__restrict out, const unsigned char *in, int gain, int width, int height) {
  // CHECK-DAG: :[[@LINE+1]]:3: remark: made a copy of the loop without checks, chosen by one test
  for (int y = 0; y < height; y++)
    // CHECK-DAG: :[[@LINE+1]]:5: remark: vectorized loop
    for (int x = 0; x < width; x++)
      out[y * width + x] = in[y * width + x] * gain >> 8;
}

int dot(const int *a, const int *b, int n) {
  int total = 0;
  // CHECK-DAG: :[[@LINE+1]]:3: remark: made a copy of the loop as vector code that tests its own results
  for (int i = 0; i < n; i++)
    total += a[i] * b[i];
  return total;
}

void interleave(int *__restrict out, const int *a, const int *b, int n) {
  // CHECK-DAG: :[[@LINE+2]]:3: remark: made a copy of the loop without checks, chosen by a test for each block
  // CHECK-DAG: :[[@LINE+1]]:3: remark: vectorized loop
  for (int i = 0; i < n; i++) {
    out[2 * i] = a[i] + b[i];
    out[2 * i + 1] = a[i] - b[i];
  }
}

// One test before the nest covers the addresses, and the inner loop tests only its data.
void outer_product(int *__restrict out, const int *a, const int *b, int rows, int columns) {
  // CHECK-DAG: :[[@LINE+1]]:3: remark: made a copy of the loop with fewer checks
  for (int row = 0; row < rows; row++)
    // CHECK-DAG: :[[@LINE+1]]:5: remark: made a copy of the loop as vector code
    for (int column = 0; column < columns; column++)
      out[row * columns + column] = a[row] * b[column];
}

// A pointer that may be null is not required of the whole nest.
void biased(int *__restrict out, const int *a, const int *bias, int rows, int columns) {
  // CHECK-DAG: :[[@LINE+1]]:3: remark: no one test covers the nest
  for (int row = 0; row < rows; row++) {
    for (int column = 0; column < columns; column++)
      out[row * columns + column] *= a[column];
    if (bias)
      for (int column = 0; column < columns; column++)
        out[row * columns + column] += bias[column];
  }
}

// The bounds are members, which a handler could change.
struct Span {
  int *first, *last;
  void negate() {
    // CHECK-DAG: :[[@LINE+1]]:5: remark: made a copy of the loop as vector code
    for (long i = 0; i < last - first; i++)
      first[i] = -first[i];
  }
};
void negate(Span &span) { span.negate(); }

void checked_prefix_sums(int *values, int n) {
  int total = 0;
  // CHECK-DAG: :[[@LINE+1]]:3: remark: made a copy of the loop with fewer checks
  for (int i = 0; i < n; i++)
    values[i] = total += values[i];
}

void prefix_sums(int *values, int n) {
#pragma obcheck semantic("pointer-overflow=assume,alignment=assume")
  int total = 0;
  // CHECK-DAG: :[[@LINE+1]]:3: remark: the loop keeps its checks: each iteration needs the one before
  for (int i = 0; i < n; i++)
    values[i] = total += values[i];
}

// A demand for vector code that the checks prevent is no warning.
void quotients(int *a, const int *b, int n) {
#pragma obcheck semantic("pointer-overflow=assume,alignment=assume,null=assume")
#pragma clang loop vectorize(enable)
  // CHECK-DAG: remark: the loop keeps its checks: vector code cannot divide by a variable
  for (int i = 0; i < n; i++)
    a[i] /= b[i];
}
