volatile int zero, four = 4;
volatile long far = 1L << 60;
void *volatile sink;
int table[4][4];
void take(int n, int rows[][n]) { sink = rows; } // violates: vla-bound
int main(void) {
  take(four, table);
  int n = four;
  int(*row)[n] = table;
  sink = row + 1;
  sink = row - far / 4; // violates: pointer-overflow
  row = 0;
  row++; // violates: pointer-overflow
  take(zero, table);
}
