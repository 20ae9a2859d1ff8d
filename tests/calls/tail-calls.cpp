// No marker stands between a musttail call and its return.
// RUN: %obcxx -w -fplugin-arg-obcheck-verify %policy=all=observe,nullability-return=observe -Rpass-analysis=obcheck %s -lobcheck_observe -o %t 2>&1 | FileCheck %s
// RUN: %t 2>&1 | count 0
int object;

int *_Nonnull pointer(int *_Nonnull p, int n) {
  if (!n)
    return p;
  // CHECK: :[[#@LINE+1]]:{{.*}} no nullability-return check here: nothing may run after a musttail call
  [[clang::musttail]] return pointer(p, n - 1);
}

int &reference(int n) {
  if (!n)
    return object;
  [[clang::musttail]] return reference(n - 1);
}

void returns() {}
[[noreturn]] void leaves() {
  // CHECK: :[[#@LINE+1]]:{{.*}} no noreturn check here: nothing may run after a musttail call
  [[clang::musttail]] return returns();
}

void release(void *) noexcept(false) {}
struct Pooled {
  // CHECK: :[[#@LINE+1]]:{{.*}} no deallocation-throws check here: nothing may run
  static void operator delete(void *p) noexcept(false) { [[clang::musttail]] return release(p); }
};

int main() {
  delete new Pooled;
  return *pointer(&object, 10000000) + reference(10000000);
}
