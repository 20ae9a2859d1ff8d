// flags: -stdlib=libc++ -D_LIBCPP_HARDENING_MODE=_LIBCPP_HARDENING_MODE_FAST
// stops
// The report comes before the library's own assertion.
#include <array>
volatile int at = 4;
int main() { return std::array<int, 4>{}[at]; } // violates: array-bounds
