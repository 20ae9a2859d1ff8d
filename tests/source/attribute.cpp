// RUN: %obcxx -std=c++23 -Wall -Werror -Wno-deprecated-volatile %s -lobcheck_ignore -o %t && %t 2>&1 | %reports %s
// RUN: %obcxx -std=c++23 -O2 -save-temps=obj %s -lobcheck_ignore -o %t && %t 2>&1 | %reports %s
// RUN: not %obcxx -std=c++23 %policy=assume -c %s -o %t.o 2>&1 | FileCheck %s
#define OBSERVED [[obcheck::semantic("observe")]]
volatile int max = __INT_MAX__, zero, sink;

int late(int x) { return x + 1; } // violates: signed-integer-overflow // says: + 1
// CHECK: [[#@LINE+1]]:14: error: obcheck: under the policy 'assume', the attribute must precede
OBSERVED int late(int x);

template <class T> OBSERVED T declared(T x);
template <class T> T declared(T x) { return x + 2; } // violates: signed-integer-overflow // says: + 2
template <> long declared(long x) { return x + __LONG_MAX__; }

template <class T> struct Box {
  __attribute__((obcheck_semantic("observe"))) T grow(T x);
};
template <class T> T Box<T>::grow(T x) { return x + 3; } // violates: signed-integer-overflow // says: + 3

int with_default(int x = max + 4) { return x; }
OBSERVED void nested() {
  sink = with_default();
  sink = [](auto x) { return x + 5; }(+max); // violates: signed-integer-overflow // says: + 5
  sink = [] [[obcheck::semantic("ignore")]] () { return max + 6; }();
#pragma obcheck semantic("ignore")
  sink = max + 7;
}

namespace audited {
#pragma obcheck semantic("observe")
[[obcheck::semantic("signed-integer-overflow=ignore")]] void inner() {
  sink = max + 8;
  sink = max / zero; // violates: integer-divide-by-zero // says: divides by zero
}
[[clang::no_sanitize("integer")]] void exempt();
__attribute__((no_sanitize("address"))) void exempt() {
  sink = max + 9;
  sink = int(max * 2.0);             // violates: float-cast-overflow
  sink = [] { return max + 10; }(); // violates: signed-integer-overflow // says: + 10
}
} // namespace audited

int main() {
  sink = late(max), sink = declared<int>(max), sink = declared<long>(max) > 0;
  sink = Box<int>().grow(max);
  nested(), audited::inner(), audited::exempt();
}
