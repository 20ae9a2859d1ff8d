// The support code calls the kernel, so a freestanding program gets none of it.
// DEFINE: %{compile} = %obcxx --target=x86_64-linux-gnu -O2 -S %policy=vptr=deferred %s -o -
// RUN: %{compile} | grep syscall
// RUN: %{compile} -ffreestanding | FileCheck %s --implicit-check-not=syscall

extern "C" void exit(int);
struct Shape {
  virtual ~Shape();
};
struct Circle : Shape {
  Circle();
};
Circle global;

// CHECK: as_circle
Circle *as_circle(Shape *shape) {
  static Circle fallback;
  if (!shape)
    exit(1);
  return static_cast<Circle *>(shape);
}
