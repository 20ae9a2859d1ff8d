// The second index cannot make up for a row that does not exist.
// stops
int rows[4][2];
volatile int four = 4, zero;

int main(void) {
  return rows[four][zero]; // violates: array-bounds
}
