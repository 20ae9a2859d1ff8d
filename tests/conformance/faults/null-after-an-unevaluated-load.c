// stops
// The operand of the builtin is not evaluated, so it shows nothing about the pointer.
int *volatile nothing;
volatile int sink;
int main(void) {
  int *p = nothing;
  sink = __builtin_constant_p(*p + 1);
  sink = *p; // violates: null
}
