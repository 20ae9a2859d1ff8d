// RUN: %obcxx -w -fplugin-arg-obcheck-verify %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
// RUN: %obcxx -w -O2 %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
struct Large {
  long parts[4];
};
struct Left {
  virtual Left *self() { return this; }
  int plain(int x) const noexcept { return x; }
};
struct Right {
  virtual int count(int) { return 0; }
  Large large() { return {}; }
};
struct Both : Left, Right {
  Both *self() override { return this; }
  int count(int) override { return 1; }
};
struct Last : Both {
  Both *self() override { return this; }
};

template <class To, class From> To as(From pointer) {
  volatile To hidden = reinterpret_cast<To>(pointer);
  return hidden;
}

struct Literal {
  constexpr int get() const { return 3; }
};
constexpr int call(Literal object, int (Literal::*member)() const) { return (object.*member)(); }
int folded = call({}, &Literal::get);

int main() {
  Last object;
  Right *right = &object;
  (object.*as<Left *(Left::*)()>(&Left::self))();
  (object.*as<int (Left::*)(int) const>(&Left::plain))(1);
  (right->*as<int (Right::*)(int)>(&Right::count))(1);
  (Last().*as<Large (Right::*)()>(&Right::large))();
  // This is how C calls an interface that is written in C++.
  (**reinterpret_cast<int (***)(void *, int)>(right))(right, 1);

  (object.*as<long (Left::*)(long)>(&Left::plain))(1); // violates: function // says: call through 'long (Left::*)(long)' of 'Left::plain', whose type is 'int (int) const noexcept'
  (right->*as<void (Right::*)()>(&Right::count))(); // violates: function // says: 'Both::count'
}
