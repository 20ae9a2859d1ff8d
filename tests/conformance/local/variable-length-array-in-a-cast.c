// stops
int numbers[4];
volatile int zero;

int main(void) {
  void *volatile row = (int (*)[zero])numbers; // violates: vla-bound
  return row == 0;
}
