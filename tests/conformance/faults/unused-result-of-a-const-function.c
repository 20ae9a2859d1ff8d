volatile int max = 2147483647;
__attribute__((const, noinline)) int next(int x) { return x + 1; } // violates: signed-integer-overflow
int main(void) { (void)next(max); }
