// The access before the loop does not show that the pointer is aligned.
_Alignas(8) char bytes[256];
volatile int one = 1, sink;
__attribute__((noinline)) int sum(const short *p) {
  int s = *(const long *)p; // violates: alignment
  for (int i = 0; i < 100; i++)
    s ^= p[i]; // violates: alignment
  return s;
}
int main(void) { sink = sum((short *)(bytes + one)); }
