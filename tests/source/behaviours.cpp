// RUN: %obcxx -std=c++20 -Werror %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
// RUN: %obcxx -std=c++20 -O2 -g -fsanitize=signed-integer-overflow,unsigned-integer-overflow \
// RUN:   -fsanitize-trap=all %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
using Size = __ob_trap unsigned;
template <class T> using Strict = T __ob_trap;
template <class T> using Pointer = T *;
volatile unsigned sink;

struct Pair {
  Size first = 0;
  unsigned char __ob_trap second;
  Pair(int x) : second(x) {} // violates: overflow-behavior // says: 256 does not fit
  operator Size() const { return first; }
  auto deduced() const { return first + 0u; }
};
template <class T> T below(Size x) { return x - 1; } // violates: overflow-behavior // says: 0 - 1
template <class T> T dependent(T x) {
  Strict<T> checked = x;
  return checked - 2; // violates: overflow-behavior // says: 0 - 2
}

int main() {
  Pair pair(255 + !sink);
  sink = below<unsigned>(0);
  sink = dependent(0u);
  sink = pair - 3;           // violates: overflow-behavior // says: 0 - 3
  sink = pair.deduced() - 4; // violates: overflow-behavior // says: 0 - 4
  auto &[first, second] = pair;
  sink = first - 5; // violates: overflow-behavior // says: 0 - 5
  Size sizes[1] = {};
  for (auto size : sizes)
    sink = size - 6; // violates: overflow-behavior // says: 0 - 6
  sink = [copy = first] { return copy; }() - 7; // violates: overflow-behavior // says: 0 - 7
  decltype(first + 1) same = 0;
  Pointer<Size> pointer = &same;
  sink = *pointer - 8; // violates: overflow-behavior // says: 0 - 8
  Size Pair::*member = &Pair::first;
  sink = pair.*member - 9; // violates: overflow-behavior // says: 0 - 9
  // The parser has to try both readings of these.
  sink = (unsigned __ob_trap)same - 10; // violates: overflow-behavior // says: 0 - 10
  Size(parsed)(static_cast<unsigned __attribute__((overflow_behavior(trap)))>(0));
  sink = parsed - 11; // violates: overflow-behavior // says: 0 - 11
  int (*twice)(int __ob_wrap) = [](int __ob_wrap x) -> int { return x * 2; };
  return twice(__INT_MAX__) != -2;
}
