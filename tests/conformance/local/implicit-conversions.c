// policy: implicit-conversion=deferred,unsigned-integer-overflow=deferred
// Constants, narrow steps, the widest types and atomic objects are checked like any others.
#include <stdio.h>
volatile int minus = -1, large = 300;
volatile unsigned long long sink;
_Atomic unsigned char level = 255;
_Atomic unsigned users;
int main(void) {
  unsigned char byte = 300;    // violates: implicit-conversion // says: 300 does not fit
  const unsigned mask = ~0;    // violates: implicit-conversion
  sink = 4294967295u + 1u;     // violates: unsigned-integer-overflow
  unsigned __int128 wide = minus; // violates: implicit-conversion
  __int128 back = wide;        // violates: implicit-conversion
  printf("%d %u %d\n", byte, mask, (int)back); // stdout: 44 4294967295 -1

  signed char low = -128, high = 127;
  byte = 0;
  printf("%d\n", --byte); // violates: implicit-conversion // says: -1 does not fit // stdout: 255
  printf("%d\n", low--);  // violates: implicit-conversion // says: -129 does not fit // stdout: -128
  printf("%d\n", ++high); // violates: implicit-conversion // stdout: -128
  printf("%d %d\n", high++, byte--); // stdout: -128 255

  printf("%d\n", level++);        // violates: implicit-conversion // stdout: 255
  printf("%d\n", level += large); // violates: implicit-conversion // stdout: 44
  printf("%u\n", --users);        // violates: unsigned-integer-overflow // stdout: 4294967295
  printf("%u\n", users -= 5);     // stdout: 4294967290

  // These are idioms.
  unsigned char all = -1;
  char magic[] = {0x89, 'P'};
  for (byte = 2; byte--;) sink = -1u;
  printf("%d %d %d\n", all, magic[1], byte); // stdout: 255 80 255
}
