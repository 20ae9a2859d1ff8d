// RUN: %twins
struct Base {
  Base() { if (faulty()) opaque(this)->run(); }
  virtual void run() = 0;
};
struct Derived : Base { void run() override {} };
int main() { opaque<Base *>(new Derived)->run(); }
