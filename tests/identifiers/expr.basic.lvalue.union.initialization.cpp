// RUN: %twins %policy=objects=deferred
union Value {
  int bits;
  float real;
};
int main() {
  int plain = 0;
  Value value{0};
  if (faulty())
    value = reinterpret_cast<Value &>(plain); // violates: expr.basic.lvalue.union.initialization
  return value.bits;
}
