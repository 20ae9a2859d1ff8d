// A handler's exception leaves each check's state as it should be.
// RUN: %obcxx -O0 -fplugin-arg-obcheck-throwing %s -lobcheck_observe -o %t && %t | FileCheck %s
// RUN: %obcxx -O2 -fplugin-arg-obcheck-throwing %s -lobcheck_observe -o %t && %t | FileCheck %s

#include <cstdio>
#include <obcheck.h>

void obcheck_handle_violation(const obcheck_violation *violation) {
  throw obcheck_violation_check(violation);
}

volatile int no;
struct Animal {
  virtual void run() {}
};
struct Dog : Animal {};
Animal *volatile animal = new Animal, *volatile dog = new Dog;

int depth(bool again) {
  static int cached = again ? depth(false) : 7;
  return cached;
}

template <class F> void attempt(F action) {
  try {
    std::printf("gave %d\n", action());
  } catch (const char *check) {
    std::printf("threw %s\n", check);
  }
}

int main() {
  // CHECK: threw static-recursion
  // CHECK-NEXT: gave 7
  attempt([] { return depth(true); });
  attempt([] { return depth(false); });
  // CHECK-NEXT: threw downcast
  attempt([] { return !static_cast<Dog *>(animal); });
  // CHECK-NEXT: threw delete-type
  attempt([] { return delete dog, 0; });
  // CHECK-NEXT: threw function
  attempt([] {
    auto *volatile wrong = reinterpret_cast<int (*)(int)>(depth);
    return wrong(0);
  });
  // The assignment did not happen.
  // CHECK-NEXT: threw uninitialized
  attempt([] {
    int quotient;
    try {
      quotient = 1 / no;
    } catch (const char *) {
    }
    return quotient;
  });
}
