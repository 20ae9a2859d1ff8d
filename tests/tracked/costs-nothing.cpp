// What can be decided at compile time leaves neither a check nor its state behind.
// RUN: %obcxx -O2 -S -emit-llvm %policy=assume,tracked=observe %s -o - \
// RUN:   | FileCheck %s --implicit-check-not=__obcheck_ --implicit-check-not=alloca

// CHECK: define {{.*}} @set_on_every_path
extern "C" int set_on_every_path(bool first) {
  int value;
  if (first)
    value = 1;
  else
    value = 2;
  return value;
}

static int twice(int x) { return 2 * x; }
static int apply(int (*function)(int), int x) { return function(x); }
// CHECK: define {{.*}} @known_callee
extern "C" int known_callee(int x) { return apply(twice, x); }

// CHECK: define {{.*}} @unknown_object
extern "C" void unknown_object(const int *view, int x) {
  const int copy[] = {x};
  *const_cast<int *>(view) = *copy;
}
