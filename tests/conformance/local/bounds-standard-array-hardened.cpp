// flags: -D_GLIBCXX_ASSERTIONS
// stops
// The report comes before the library's own assertion.
#include <array>
volatile int at = 4;
int main() { return std::array<int, 4>{}[at]; } // violates: array-bounds
