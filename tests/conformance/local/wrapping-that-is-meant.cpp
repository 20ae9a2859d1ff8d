// policy: unsigned-integer-overflow=deferred,implicit-conversion=deferred
// The idioms are silent, and so is the standard library.
#include <cstdio>
#include <random>
#include <string>
volatile unsigned three = 3, top = -1u;
int main() {
  unsigned n = three, steps = 0, a = top, b = three, mask = -1;
  while (n--) steps++;
  for (n = three; n-- > 0;) steps++;
  std::printf("%u %d %d\n", steps, a + b < a, mask == top); // stdout: 6 1 1
  std::printf("%d\n", std::mt19937(1)() != std::hash<std::string>()("")); // stdout: 1
  n = 0;
  n--;                        // violates: unsigned-integer-overflow
  unsigned char small = 250;
  small += three * 2;         // violates: implicit-conversion
  std::printf("%u %d\n", n, small); // stdout: 4294967295 0
}
