// The resolver runs before the C library has found the environment.
volatile int max = 2147483647, sink;
static int chosen(void) { return 0; }
static void *resolve(void) { sink = max + 1; return chosen; } // violates: signed-integer-overflow
int entry(void) __attribute__((ifunc("resolve")));
int main(void) { return entry(); }
