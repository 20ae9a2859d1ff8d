// The elements are variable-length arrays themselves, so the index is multiplied before it is added.
// stops
volatile int three = 3;
int *volatile sink;
int main(void) {
  int n = three, grid[n][n + 1];
  sink = grid[n - 1];
  sink = &grid[n + 1][0]; // violates: array-bounds
}
