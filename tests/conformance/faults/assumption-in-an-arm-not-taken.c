volatile int chosen, sink;
int main(void) { sink = chosen ? (__builtin_assume(0 > 0), 1) : 0; }
