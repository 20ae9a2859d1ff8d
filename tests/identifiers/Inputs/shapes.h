#include <new>

struct Root {
  int id = 1;
};
struct Shape : virtual Root {
  virtual ~Shape() {}
  int sides() { return corners; }
  int corners = 0;
};
struct Square : Shape {};
struct Circle : Shape {};
struct Stranger {
  virtual ~Stranger() {}
  long padding[8];
};

// Each gives a good Shape, unless the run is to be faulty.
inline Shape *destroyed_shape() {
  Shape *shape = opaque<Shape *>(new Square);
  if (faulty())
    shape->~Shape();
  return shape;
}
inline Shape *no_shape() {
  return opaque(faulty() ? reinterpret_cast<Shape *>(new Stranger) : new Square);
}
inline Shape *no_square() { return opaque(faulty() ? static_cast<Shape *>(new Circle) : new Square); }
