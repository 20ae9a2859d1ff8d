// Each line uses the one before it twice. A rule that does not remember would take 2^40 steps.
#define STEP j = j + j - i; j = (j ^ 0) + j - i;
#define FIVE STEP STEP STEP STEP STEP
int data[100];
__attribute__((noinline)) int total(const int *a, int n) {
  int s = 0;
  for (int i = 0; i < n; i++) {
    int j = i;
    FIVE FIVE FIVE FIVE
    s += a[j];
  }
  return s;
}
int main(void) { return total(data, 100); }
