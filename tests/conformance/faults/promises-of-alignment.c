// flags: -fopenmp-simd
// Each false promise is reported where it is made, though nothing is accessed.
_Alignas(64) char pool[256];
volatile int one = 1, eight = 8;
void *volatile sink;
typedef char *__attribute__((align_value(16))) aligned_text;
__attribute__((assume_aligned(16, 8), noinline)) void *off_by_eight(int at) { return pool + at; }
__attribute__((alloc_align(2), noinline)) void *take(int at, int alignment) { return pool + at; }
int main(void) {
  sink = __builtin_assume_aligned(pool + eight, 16, eight);
  sink = __builtin_assume_aligned(pool + eight, 16, one); // violates: alignment
  sink = off_by_eight(8);
  sink = off_by_eight(16); // violates: alignment
  sink = take(8, eight);
  sink = take(8, 16); // violates: alignment
  sink = take(4, eight); // violates: alignment
  aligned_text text = pool + one;
  sink = text; // violates: alignment
  char *bytes = pool + eight;
#pragma omp simd aligned(bytes : 32) // violates: alignment
  for (int i = 0; i < one; i++)
    sink = bytes + i;
}
