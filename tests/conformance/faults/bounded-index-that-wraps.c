// The address is accessed, but that comes after the check.
// stops
volatile long near_the_end = -8;
volatile unsigned char three = 3;
__attribute__((noinline)) int get(int *p, unsigned char i) { return p[i]; } // violates: pointer-overflow
int main(void) { return get((int *)near_the_end, three); }
