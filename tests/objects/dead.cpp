// RUN: %levels %obcxx -std=c++20
#include <algorithm>
#include <cstdlib>
#include <functional>
#include <memory>
#include <string>
#include <vector>

volatile long sink;
template <class T> T *hidden(T *volatile pointer) { return pointer; }

struct Named {
  std::string name = "a name that is too long to lie in the string";
  int id = 3;
};
struct Counted {
  long count = 1;
  ~Counted() {}
};

static void freed() {
  int *small = new int(1);
  delete small;
  sink = *hidden(small); // violates: dead-object // says: was freed at {{.*}}dead.cpp:{{[0-9]+}}
  auto *block = static_cast<double *>(calloc(1000, sizeof(double)));
  free(block);
  sink = block[0] > 1;   // violates: dead-object
  sink = block[999] > 1; // violates: dead-object
  auto owner = std::make_unique<Named>();
  Named &borrowed = *owner;
  owner.reset();
  sink = borrowed.id; // violates: expr.type.reference.lifetime
  auto *row = new Counted[3];
  delete[] row;
  sink = row[2].count; // violates: dead-object
}

static int *escaped() {
  int local = 4;
  return hidden(&local);
}

static void out_of_scope() {
  int *kept;
  {
    int inner = 1;
    kept = &inner;
  }
  sink = *kept;      // violates: dead-object // says: is out of scope
  sink = *escaped(); // violates: dead-object
  std::function<long()> later;
  {
    long captured = 2;
    later = [&] { return captured; }; // violates: expr.type.reference.lifetime
  }
  sink = later();
}

static void destroyed() {
  auto *named = new Named;
  std::destroy_at(named);
  sink = named->id; // violates: dead-object // says: has been destroyed
  std::vector<Counted> stack(2);
  Counted *top = &stack.back();
  stack.pop_back();
  sink = top->count; // violates: dead-object
  top->~Counted();   // violates: class.dtor.no.longer.exists
}

static void released_twice() {
  void *block = malloc(40);
  free(block);
  free(hidden(block)); // violates: dead-object // says: release of 'void *' to storage that was freed at
  long *number = new long;
  delete number;
  delete hidden(number); // violates: dead-object
}

static void still_alive() {
  long *kept = new long(5);
  using Long = long;
  kept->~Long();
  struct Plain {
    long value;
  } plain{6};
  plain.~Plain();
  const long &extended = sink + 1;
  sink = plain.value + extended;
}

int main() {
  freed();
  out_of_scope();
  destroyed();
  released_twice();
  still_alive();
}
