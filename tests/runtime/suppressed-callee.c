// A suppression of an inlined function does not silence its caller.
// RUN: echo 'alignment:^first$' > %t.suppressions
// RUN: %obcc -O2 %s -lobcheck_enforce -o %t
// RUN: env OBCHECK_SUPPRESSIONS=%t.suppressions not --crash %t 2>&1 | %reports %s

_Alignas(8) char bytes[32];
volatile int one = 1;

static int first(int *p) { return p[0]; }

int main(void) {
  int *p = (int *)(bytes + one), total = first(p);
  return total + p[1]; // violates: alignment // says: (enforce):
}
