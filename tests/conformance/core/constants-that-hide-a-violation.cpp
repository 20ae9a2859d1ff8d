// flags: -std=c++17
// A constexpr function is checked wherever its result need not be a constant.
#include <climits>
#include <cstdio>
constexpr int first(int x) { return x + 1; }  // violates: signed-integer-overflow
constexpr int second(int x) { return x + 2; } // violates: signed-integer-overflow
constexpr int third(int x) { return x + 3; }  // violates: signed-integer-overflow
enum Toggle { off, on };
int global = first(INT_MAX);
const int constant = INT_MAX + 4; // violates: signed-integer-overflow
extern int folded;
int early = folded;
constexpr int twice(int x) { int y = x; y += x; ++y; y--; return *&y; }
int folded = twice(4);
int main() {
  const int local = second(INT_MAX);
  int table[] = {third(INT_MAX), 0, 1, 2};
  printf("%d %d %d %d\n", global, constant, local, table[0]); // stdout: -2147483648 -2147483645 -2147483647 -2147483646
  printf("%d\n", early);     // stdout: 8
  printf("%d\n", (Toggle)3); // violates: enum-cast // stdout: 1
}
