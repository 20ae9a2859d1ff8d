// Violations that UBSan finds in places where few programs have them.
// DEFINE: %{cxx} = %obcxx -w -fopenmp -fplugin-arg-obcheck-verify %s -lobcheck_enforce -o %t
// RUN: %{cxx} -O0 && %t 2>&1 | count 0 && %t faulty 2>&1 | %reports %s
// RUN: %{cxx} -O2 && %t 2>&1 | count 0 && %t faulty 2>&1 | %reports %s
#include "../library/Inputs/twins.h"
#include <typeinfo>

struct Built {
  [[noreturn]] Built() {
    if (!extra)
      _exit(0);
  } // violates: noreturn
};
struct Leaves {
  ~Leaves() {
    if (!extra)
      _exit(0);
  }
};
struct Destroyed {
  Leaves member;
  [[noreturn]] ~Destroyed() try {
  } catch (...) {
  } // violates: noreturn
};
struct Polymorphic {
  virtual ~Polymorphic() {}
} polymorphic[2];
struct Empty {
  int zero() { return 0; }
};
struct Roomy : Empty {
  int first, second;
  int one() { return 1; }
};
struct Bits {
  int low : 3, high : 9;
};
typedef int Lanes __attribute__((ext_vector_type(4)));

struct {
  int before, rows[2][2];
} table;
int numbers[4];
Lanes lanes[2];
unsigned char byte;

void depends() {
#pragma omp task depend(in : numbers[3 + 2 * extra]) // violates: array-bounds
  kept = 0;
}

int main(int count, char **) {
  extra = count > 1;
  byte = 1 + extra;
  TRY(Built());
  TRY(Destroyed());
  TRY(depends());
  KEEP((char *)0 + extra);                                            // violates: pointer-overflow
  KEEP((int *)0 + extra);                                             // violates: pointer-overflow
  KEEP(&((Roomy *)0)->second + extra);
  KEEP(&typeid(((Polymorphic *)((char *)polymorphic + extra))[0]));   // violates: alignment
  KEEP(table.rows[1 + extra][1]);                                     // violates: object-size
  KEEP(((Roomy *)calloc(1, 8 - extra))->one());                       // violates: object-size
  KEEP((*(Roomy *)calloc(1, 8 - extra)).zero());                      // violates: object-size
  KEEP(((Bits *)calloc(1, 2 - extra))->high);                         // violates: object-size
  KEEP(((Lanes *)calloc(2, 16))[1 + extra].x = 1);                    // violates: object-size
  TRY(asm volatile("" : "+r"(*(bool *)&byte)));                       // violates: bool
  TRY(asm volatile("" : "=r"(((int *)calloc(1, 4))[extra])));         // violates: object-size
}
