// Each message gives the operands' values and the type.
// RUN: %obcxx -std=c++17 -w -O0 %s -lobcheck_observe -o %t && %t 2>&1 | FileCheck %s
// RUN: %obcxx -std=c++17 -w -O2 %s -lobcheck_observe -o %t && %t 2>&1 | FileCheck %s

#include <climits>
#include <cmath>
#include <cstdlib>

template <typename T> T hidden(T value) {
  volatile T copy = value;
  return copy;
}

enum Small { Zero, Three = 3 };

int main() {
  // CHECK: messages.cpp:[[@LINE+1]]:26: contract violation (observe): 2147483647 + 1 does not fit in 'int' [signed-integer-overflow] {expr.expr.eval}
  hidden(hidden(INT_MAX) + 1);
  // CHECK-NEXT: ): -9223372036854775808 - 2 does not fit in 'long' [
  hidden(hidden(LONG_MIN) - 2);
  // CHECK-NEXT: ): 1267650600228229401496703205376 * -1073741824 does not fit in '__int128' [
  hidden(hidden(__int128(1) << 100) * -1073741824);
  // CHECK-NEXT: ): -(-2147483648) does not fit in 'int' [
  hidden(-hidden(INT_MIN));
  // CHECK-NEXT: ): abs(-2147483648) does not fit in 'int' [
  hidden(abs(hidden(INT_MIN)));
  // CHECK-NEXT: ): -2147483648 / -1 does not fit in 'int' [
  hidden(hidden(INT_MIN) / hidden(-1));
  // CHECK-NEXT: ): the quotient of -2147483648 % -1 does not fit in 'int' [
  hidden(hidden(INT_MIN) % hidden(-1));
  // CHECK-NEXT: ): 4294967295 % 0 divides by zero in 'unsigned int' [
  hidden(UINT_MAX % hidden(0u));
  // CHECK-NEXT: ): shift count -1 is outside the range 0 to 63 for 'long' [
  hidden(1L >> hidden(-1));
  // CHECK-NEXT: ): shift count 200 is outside the range 0 to 127 for '__int128' [
  hidden(__int128(1) << hidden(200));
  // CHECK-NEXT: ): -1 << 2 shifts a negative value in 'int' [shift-base]{{$}}
  hidden(hidden(-1) << 2);
  // CHECK-NEXT: ): 3 << 31 does not fit in 'int' [shift-base]{{$}}
  hidden(hidden(3) << 31);
  // CHECK-NEXT: ): 256.5 does not fit in 'unsigned char' [
  hidden<unsigned char>(hidden(256.5f));
  // CHECK-NEXT: ): nan does not fit in 'int' [
  hidden<int>(hidden<double>(NAN));
  // CHECK-NEXT: ): -1e+300 does not fit in 'long' [
  hidden<long>(hidden(-1e300L));
  // CHECK-NEXT: ): 4 is outside the range of 'Small' [
  hidden(static_cast<Small>(hidden(4)));
  // CHECK-NEXT: ): reference bound through a null 'int *' [
  int &reference = *hidden<int *>(nullptr);
}
