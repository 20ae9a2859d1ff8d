// policy: dynamic-type=deferred
// The object's virtual functions still work afterwards, as they did without the check.
#include <cstdio>
#include <typeinfo>
struct Shape { virtual ~Shape() {} virtual int sides() { return 0; } int operator()() { return 1; } };
struct Other { virtual ~Other() {} };
Shape *volatile shape = new Shape, *volatile other = reinterpret_cast<Shape *>(new Other);
int main() {
  shape->~Shape();
  std::printf("%d\n", shape->sides());                    // violates: lifetime.outside.pointer.member // stdout: 0
  std::printf("%d\n", (*shape)());                        // violates: lifetime.outside.glvalue.member // stdout: 1
  Shape &dead = *shape;
  std::printf("%d\n", typeid(dead) == typeid(Other));     // violates: dynamic-type // stdout: 0
  std::printf("%d\n", (*other)());                        // violates: expr.ref.member.not.similar // stdout: 1
}
