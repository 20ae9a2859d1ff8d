// A throwing handler destroys the temporaries that an index or an argument has made.
// DEFINE: %{build} = %obcxx -std=c++20 -fplugin-arg-obcheck-throwing %s -lobcheck_rt -o %t
// RUN: %{build} -O0 && %t | FileCheck %s
// RUN: %{build} -O2 && %t | FileCheck %s

// CHECK-COUNT-5: caught with 0 alive

#include <cstdio>
#include <obcheck.h>

void obcheck_handle_violation(const obcheck_violation *) { throw 1; }

int alive;

struct Temporary {
  Temporary() { alive++; }
  ~Temporary() { alive--; }
  int one() { return 1; }
};

struct Object {
  int cells[2];
  int method(int) { return 0; }
  int quiet(int) noexcept { return 0; }
};

int *volatile numbers;
Object *volatile object;
int (*volatile function)(int);

template <class Use> void attempt(Use use) {
  try {
    use();
  } catch (int) {
    std::printf("caught with %d alive\n", alive);
  }
}

int main() {
  attempt([] { return numbers[Temporary().one()]; });
  attempt([] { return object->cells[Temporary().one()]; });
  attempt([] { return object->method(Temporary().one()); });
  attempt([] { return object->quiet(Temporary().one()); });
  attempt([] { return function(Temporary().one()); });
}
