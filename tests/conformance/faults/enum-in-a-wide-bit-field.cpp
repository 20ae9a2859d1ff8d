// stdout: 1
#include <cstdio>
#include <cstring>
enum Side { left, right };
struct Flags { Side side : 4; } flags;
volatile int five = 5;
int main() {
  memset(&flags, five, sizeof flags);
  int side = flags.side; // violates: enum
  printf("%d\n", side);
}
