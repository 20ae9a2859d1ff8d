// RUN: %twins %policy=objects=deferred
struct Base { Base(int) {} };
struct Derived : Base {
  int seed() { return 4; }
  Derived() : Base(faulty() ? seed() : 4), later(seed()) {} // violates: class.base.init.mem.fun
  int later;
};
int main() { Derived derived; }
