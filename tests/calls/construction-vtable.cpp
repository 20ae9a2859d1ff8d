// RUN: %obcxx -w -fplugin-arg-obcheck-verify %s -lobcheck_observe -o %t && not --crash %t 2>&1 | %reports %s
// RUN: %obcxx -w -O2 %s -lobcheck_observe -o %t && not --crash %t 2>&1 | %reports %s
struct Shared {
  int count;
};
struct Shape : virtual Shared { // violates: pure-virtual-call // says: 'Shape'
  Shape() { describe(this); }
  static void describe(Shape *volatile shape) { shape->area(); }
  virtual int area() = 0;
};
struct First {
  virtual ~First() {}
};
struct Square : First, Shape {
  int area() override { return 1; }
};
int main() { Square square; }
