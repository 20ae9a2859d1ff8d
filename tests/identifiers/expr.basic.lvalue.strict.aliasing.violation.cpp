// RUN: %twins %policy=objects=deferred -fstrict-aliasing
int main() {
  float one = 1;
  int bits = 1;
  return !(faulty() ? *(int *)&one : *(unsigned *)&bits); // violates: expr.basic.lvalue.strict.aliasing.violation
}
