// flags: -static-pie --no-default-config
// A Clang's own configuration may add a run path, which a static program must not have.
// The resolver runs before there is thread-local storage, which even `abort` needs.
volatile int max = 2147483647, sink;
static int chosen(void) { return 0; }
static void *resolve(void) { sink = max + 1; return chosen; } // violates: signed-integer-overflow
int entry(void) __attribute__((ifunc("resolve")));
int main(void) { return entry(); }
