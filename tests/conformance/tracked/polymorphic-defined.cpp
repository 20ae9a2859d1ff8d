// flags: -std=c++20
// policy: vptr=deferred
// Objects under construction, virtual bases, reuse of storage, and the library's own classes.
#include <cstdio>
#include <memory>
#include <new>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <typeinfo>
struct Root { virtual ~Root() { id = 0; } virtual int get() { return id; } int id = 1; };
int look(Root &root) { return root.get() + (typeid(root) != typeid(int)); }
struct Left : virtual Root { Left() { seen = look(*this); } ~Left() { look(*this); } int seen; };
struct Right;
int peek(Right *right);
struct Right : virtual Root { Right() { side = 1; side = peek(this); } ~Right() { peek(this); } int side; };
int peek(Right *right) { return right->side + right->id; }
struct Diamond : Left, Right { Diamond() : late(own()) {} int own() { return 1; } int late; };
template <class Derived> struct Mixin { virtual ~Mixin() {} Mixin() : self(static_cast<Derived *>(this)) { self = derived(); } Derived *derived() { return static_cast<Derived *>(this); } Derived *self; };
struct Plain { int value = 1; };
struct Mixed : Plain, Mixin<Mixed> {};
struct Final final { virtual void run() {} };
struct Element { virtual ~Element() {} };
template <class T> T *opaque(T *p) { T *volatile copy = p; return copy; }
int main() {
  Root *root = opaque<Root>(new Diamond);
  auto *diamond = dynamic_cast<Diamond *>(root);
  std::printf("%d %d %d\n", diamond->seen, diamond->side, static_cast<Diamond *>(opaque<Right>(diamond))->late); // stdout: 2 2 1
  delete root;

  Mixed mixed;
  std::printf("%d\n", static_cast<Mixed *>(opaque<Plain>(&mixed))->self->value); // stdout: 1
  std::optional<Diamond> slot;
  for (int round = 0; round < 2; round++) slot.emplace().get();
  Left reused;
  reused.~Left();
  std::printf("%d\n", opaque(new (&reused) Left)->get()); // stdout: 1

  delete opaque(new Final);
  delete opaque<Final>(nullptr);
  delete[] opaque(new Element[2]);
  delete[] opaque(new Element[0]);
  delete[] opaque(new Final[0]);
  std::ostringstream out;
  try { throw std::out_of_range("far"); } catch (const std::exception &error) {
    out << static_cast<const std::logic_error &>(error).what() << std::make_shared<Diamond>()->late;
  }
  std::puts(out.str().c_str()); // stdout: far1
}
