// run: observe
// dies
// The first check is followed by a fault, but the overflow comes before that.
struct pair { int first, second; } *volatile nothing;
volatile int max = 2147483647, sink;
__attribute__((noinline)) void set(struct pair *p, int x) {
  int *second = &p->second; // violates: pointer-overflow
  x++;                      // violates: signed-integer-overflow
  *second = x;
}
int main(void) { set(nothing, max); }
