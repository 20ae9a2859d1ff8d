// policy: floating-point=deferred
// Compound assignments, contracted sums and every type. The flags stay as the operations set them.
#include <fenv.h>
#include <float.h>
#include <stdio.h>
volatile double max = DBL_MAX, one = 1, quiet = __builtin_nan(""), signalling = __builtin_nans(""), sink;
volatile long double long_max = LDBL_MAX;
volatile _Float16 half_max = 65504;
int main(void) {
  feclearexcept(FE_ALL_EXCEPT);
  sink = quiet * one + one / one;
  printf("%d\n", fetestexcept(FE_ALL_EXCEPT)); // stdout: 0
  double x = max;
  x += max;                 // violates: float-overflow
  x -= x;                   // violates: float-invalid
  sink = one + max * max;   // violates: float-overflow
  sink = signalling + one;  // violates: float-invalid
  float narrow = 1;
  narrow *= max;            // violates: conv.double.out.of.range
  long_max *= 2;            // violates: float-overflow
  half_max = half_max + half_max; // violates: float-overflow
  sink = DBL_MAX * 2;       // violates: float-overflow
  printf("%g %Lg %g\n", narrow, long_max, (double)half_max); // stdout: inf inf inf
}
