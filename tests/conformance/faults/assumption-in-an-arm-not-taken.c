// Plain Clang evaluates both arms, and takes the false assumption for granted.
// only: ignore observe enforce quick-enforce
volatile int chosen, sink;
int main(void) { sink = chosen ? (__builtin_assume(0 > 0), 1) : 0; }
