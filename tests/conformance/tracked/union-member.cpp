// policy: union-member=deferred
#include <cstdio>
union Bits { float real; unsigned whole; unsigned char bytes[4]; };
volatile int yes = 1;
unsigned through(Bits *bits) { bits->real = 0; return bits->whole; } // violates: union-member
int main() {
  Bits first = {0}, second;
  std::printf("%u\n", first.whole);    // violates: lifetime.outside.glvalue.access // stdout: 0
  if (yes) second.whole = 0; else second.bytes[0] = 0;
  std::printf("%u\n", second.bytes[1]); // violates: union-member // stdout: 0
  std::printf("%u\n", second.whole + through(&first)); // stdout: 0
  Bits &alias = first;
  first.whole = 0;
  std::printf("%g\n", alias.real);      // violates: union-member // stdout: 0
  alias.real = 0;
  std::printf("%u\n", first.whole);     // violates: union-member // stdout: 0
}
