// RUN: %obcxx -Wall -Werror -fsyntax-only %s
// RUN: %obcxx -O2 %policy=ignore %s -lobcheck_rt -o %t && %t 2>&1 | %reports %s %S/Inputs/*.h
// RUN: %obcxx %policy=assume %s -lobcheck_rt -o %t && %t 2>&1 | %reports %s %S/Inputs/*.h
// RUN: %obcxx -save-temps=obj %s -lobcheck_ignore -o %t && %t 2>&1 | %reports %s %S/Inputs/*.h
// RUN: %clangxx -E %s -o %t.ii && %obcxx %t.ii -lobcheck_ignore -o %t
// RUN: %t 2>&1 | %reports %s %S/Inputs/*.h
// RUN: %obcxx -fprofile-instr-generate -fcoverage-mapping %s -lobcheck_ignore -o %t
// RUN: env LLVM_PROFILE_FILE=%t.profraw %t 2>&1 | %reports %s %S/Inputs/*.h
#include "Inputs/scoped.h"
volatile int max = __INT_MAX__, zero, sink;
int past_the_header(int x) { return x + 3; }
template <class T> T outside(T x) { return x + 4; }
int with_default(int x = max + 5) { return x; }

#define QUIETLY(statement) { _Pragma("obcheck semantic(\"ignore\")") statement; }
#define HALF_QUIET(x) QUIETLY(sink = x + 6) sink = x + 7

namespace audited {
extern "C" {
#pragma obcheck semantic("obs" "erve")
}
#include "Inputs/included.h"
struct Fields {
  int first = max + 8; // violates: signed-integer-overflow // says: + 8
#pragma obcheck semantic("ignore")
  int second() { return max + 9; }
};
void run() {
  sink = outside<int>(max) + with_default() * 0;
  HALF_QUIET(max); // violates: signed-integer-overflow // says: + 7
  {
#pragma obcheck semantic("integer-divide-by-zero=ignore")
    sink = max / zero;
    sink = max + 10; // violates: signed-integer-overflow // says: + 10
  }
  sink = max / zero; // violates: integer-divide-by-zero // says: divides by zero
}
} // namespace audited
namespace audited {
int reopened() { return max + 11; }
} // namespace audited

int main() {
  sink = before(max), sink = after<int>(max), sink = past_the_header(max);
  sink = audited::included(max), sink = audited::Fields().second(), sink = audited::reopened();
  audited::run();
}
