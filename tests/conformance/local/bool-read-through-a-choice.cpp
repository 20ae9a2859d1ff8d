// In C++ a choice between two lvalues is an lvalue, of which each arm is read by itself.
// stdout: 1 0 1
#include <cstdio>
#include <cstring>
enum Side { left, right };
volatile int two = 2;
bool flags[2];
Side sides[2];
int main() {
  memset(&flags[1], two, sizeof flags[1]);
  memset(&sides[1], two, sizeof sides[1]);
  int flag = two ? flags[1] : flags[0]; // violates: bool
  int side = !two ? sides[0] : sides[1]; // violates: enum
  printf("%d %d %d\n", flag, side, (flags[0] = true));
}
