// RUN: %twins
struct Base { // violates: class.abstract.pure.virtual
  Base() { if (faulty()) opaque(this)->run(); }
  virtual void run() = 0;
};
struct Derived : Base { void run() override {} };
int main() { opaque<Base *>(new Derived)->run(); }
