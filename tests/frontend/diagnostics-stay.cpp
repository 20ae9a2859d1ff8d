// The compiler says what it says without the plugin.
// RUN: %clangxx -std=c++20 -Wall -Wextra -Wconversion -c %s -o %t.o 2> %t.plain
// RUN: %obcxx -std=c++20 -Wall -Wextra -Wconversion -c %s -o %t.o 2> %t.checked
// RUN: diff %t.plain %t.checked
// RUN: FileCheck %s < %t.checked
// RUN: not %obcxx -std=c++20 -DBROKEN -c %s -o %t.o 2>&1 | FileCheck %s --check-prefix=BROKEN

template <class T> T shifted(T x) { return x << 40; } // CHECK-DAG: shift count >= width
int early(int x) { return x / 0; }                    // CHECK-DAG: division by zero
int later(int x) {
  int unset;
  return shifted(x) + unset + (2147483647 + 1); // CHECK-DAG: overflow in expression
}
constexpr int next(int x) { return x + 1; }
#ifdef BROKEN
int used(int x) { return next(x); }
constexpr int beyond = next(2147483647); // BROKEN: error: constexpr variable 'beyond'
// BROKEN: note: value 2147483648 is outside the range
#endif
