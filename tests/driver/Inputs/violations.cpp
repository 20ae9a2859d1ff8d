// A correct program, unless it is given an argument. It is valid from C++98 on.
#include <cstdio>
#include <cstring>

static volatile int wrong, sink;

enum Colour { Red, Green };

struct Shape {
  virtual ~Shape() {}
  virtual int area() const = 0;
};

template <class Side> struct Square : Shape {
  explicit Square(Side side) : side(side) {}
  int area() const { return side * side; } // violates: signed-integer-overflow
  Side side;
};

static int values() {
  bool flag;
  unsigned char byte = static_cast<unsigned char>(1 + wrong);
  std::memcpy(&flag, &byte, 1);
  sink = static_cast<Colour>(1 + 6 * wrong); // violates: enum-cast
  return flag;                               // violates: bool
}

static int falls_off() {
  if (!wrong)
    return 5;
} // violates: return

int main(int argc, char **) {
  wrong = argc > 1;
  Shape *shape = new Square<int>(wrong ? 65537 : 3);
  int area = shape->area(), flag = values(), five = falls_off();
  delete shape;
  // CHECK: 131073 1 0
  // CORRECT: 9 1 5
  std::fprintf(stderr, "%d %d %d\n", area, flag, five);
}
