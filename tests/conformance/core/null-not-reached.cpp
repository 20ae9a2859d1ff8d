// Nothing is accessed if an operand leaves first, or if only an address is formed.
#include <cstdio>
#include <memory>
struct Point { int x, y[2]; static const int shared = 4; };
int *volatile nothing;
Point *volatile nowhere;
int checked(int) { throw 1; }
Point made() { throw 2; }
int main() {
  try { return nothing[checked(0)]; } catch (int) {}
  try { nowhere->y[checked(0)] = 1; } catch (int) {}
  try { *nowhere = made(); } catch (int) {}
  int *p = nothing;
  int local = 3;
  int &chosen = p ? *p : local;
  std::printf("%d %d %d\n", chosen, nowhere->shared, !__builtin_addressof(*p)); // stdout: 3 4 1
  std::printf("%d\n", __builtin_constant_p(*p + 1)); // stdout: 0
}
