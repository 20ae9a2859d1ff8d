// stops
// only: observe enforce
// The test before the loop must not read `source->gain` before it has checked `source`.
struct source { int gain; } *volatile nothing;
long out[100];
volatile int count = 100;
__attribute__((noinline)) void scale(long *o, const struct source *source, int gain, int n) {
  for (int i = 0; i < n; i++) {
    o[i] = gain * 3;
    gain = source->gain; // violates: null
  }
}
int main(void) { scale(out, nothing, 2, count); }
