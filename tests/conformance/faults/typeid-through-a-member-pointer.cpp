// Only `typeid(*p)` throws for null.
// stops
#include <typeinfo>

struct Shape {
  virtual ~Shape() {}
};
struct Owner {
  Shape shape;
};
Owner *volatile owner;
Shape Owner::*volatile member = &Owner::shape;

int main() {
  return *typeid(owner->*member).name(); // violates: null
}
