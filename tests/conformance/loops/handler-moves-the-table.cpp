// run: observe
// The rest of the loop must use the row that the handler has put in place.
#include <algorithm>
#include <climits>
#include <cstdio>
#include <obcheck.h>
#include <vector>
std::vector<std::vector<int>> table(2, std::vector<int>(100));
std::vector<int> spare(100, 5);
extern "C" void obcheck_handle_violation(const obcheck_violation *) { table[0].swap(spare); }
__attribute__((noinline)) void fill(std::vector<std::vector<int>> &d, size_t i, size_t count) {
  for (size_t j = 1; j < count; j++)
    d[i][j] = std::max({d[i - 1][j] + 1, d[i][j - 1] - 9, d[i - 1][j - 1] + 0});
}
volatile size_t row = 1, count = 100;
int main() {
  table[0][50] = INT_MAX;
  fill(table, row, count);
  std::printf("%d %d %d\n", table[1][49], table[1][50], table[1][99]);
  // stdout: 1 5 6
}
