// The second base, the wrong one of two equal bases, local classes and templates.
#include <cstdio>
struct Animal { virtual ~Animal() {} };
struct Named { virtual ~Named() {} };
struct Dog : Animal, Named {};
struct Left : Animal {};
struct Right : Animal {};
struct Both : Left, Right {};
template <int> struct Numbered : Animal {};
namespace { struct Hidden : Animal {}; }
template <class T> struct Mixin : Animal { T *derived() { return static_cast<T *>(this); } }; // violates: downcast
struct Original : Mixin<Original> {};
struct Pasted : Mixin<Original> {};
void *volatile sink;
template <class T> T *opaque(T *p) { T *volatile copy = p; return copy; }
int main() {
  struct Local : Animal {};
  Named named;
  Both both;
  Numbered<1> one;
  Local local;
  Hidden hidden;
  sink = static_cast<Dog *>(opaque(&named));                  // violates: downcast
  sink = static_cast<Left *>(opaque<Animal>((Right *)&both)); // violates: downcast
  sink = static_cast<Right *>(opaque<Animal>((Right *)&both));
  sink = (Numbered<2> *)opaque<Animal>(&one);                 // violates: downcast
  sink = (Numbered<1> *)opaque<Animal>(&one);
  sink = static_cast<Hidden *>(opaque<Animal>(&local));       // violates: downcast
  sink = static_cast<Local *>(opaque<Animal>(&local));
  sink = static_cast<Local *>(opaque<Animal>(&hidden));       // violates: downcast
  sink = static_cast<Hidden *>(opaque<Animal>(&hidden));
  sink = Pasted().derived();
  std::puts("done"); // stdout: done
}
