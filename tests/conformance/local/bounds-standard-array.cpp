// stops
// somewhere: array-bounds
#include <array>
volatile int at = 4;
int main() { return std::array<int, 4>{}[at]; }
