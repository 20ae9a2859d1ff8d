// policy: implicit-bitfield-conversion=deferred,implicit-conversion=deferred
// A store to a bit-field gives one report, although it may not fit the declared type either.
#include <cstdio>
struct Fields {
  int small : 3;
  unsigned char tiny : 3;
  unsigned whole : 32;
  bool flag : 1;
} f;
volatile int large = 300, minus = -1, three = 3;
int main() {
  f.small = large; // violates: implicit-bitfield-conversion // says: 300 does not fit in 'int : 3'
  f.tiny = large;  // violates: implicit-bitfield-conversion
  f.whole = minus; // violates: implicit-bitfield-conversion
  f.flag = large;
  std::printf("%d %d %u %d\n", f.small, f.tiny, f.whole, f.flag); // stdout: -4 4 4294967295 1
  f.small--;       // violates: implicit-bitfield-conversion // says: -5 does not fit
  ++f.small;       // violates: implicit-bitfield-conversion
  f.tiny <<= 1;    // violates: implicit-bitfield-conversion
  f.tiny--;        // violates: implicit-bitfield-conversion
  f.tiny |= 8;     // violates: implicit-bitfield-conversion
  f.small = 9;     // violates: implicit-bitfield-conversion
  std::printf("%d %d\n", f.small, f.tiny); // stdout: 1 7
  f.small = minus;
  f.tiny = three;
  f.tiny += three;
  f.tiny++;
  std::printf("%d %d\n", f.small, f.tiny); // stdout: -1 7
}
