// Clang folds a list of these although nothing requires a constant.
struct Bits { int value; constexpr Bits(int count) : value(1 << count) {} }; // violates: shift-exponent
volatile int zero, sink;
int main() {
  Bits all[] = {Bits(40), 1, 2, 3, 4, 5, 6, 7, 8};
  sink = all[zero].value;
}
