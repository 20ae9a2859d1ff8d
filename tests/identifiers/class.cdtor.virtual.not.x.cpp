// RUN: %twins %policy=objects=deferred
#include <typeinfo>
struct Whole;
struct Part {
  Part(Whole *whole, Whole *other);
  virtual ~Part() {}
};
struct Whole : Part {
  Whole(Whole *other) : Part(this, other) {}
  virtual void run() {}
};
Part::Part(Whole *whole, Whole *other) {
  if (Whole *used = faulty() ? whole : other)
    used->run(); // violates: class.cdtor.virtual.not.x
}
int main() { Whole first(nullptr), second(&first); }
