// What the plugin adds to a function must suit all that reads the tree after it.
// RUN: %obcxx -S -emit-llvm -fprofile-instr-generate -fcoverage-mapping %s -o - | FileCheck %s
// RUN: %obcxx -S -emit-llvm -fprofile-instr-generate -fcoverage-mapping %s -o - \
// RUN:   -fexperimental-new-constant-interpreter | FileCheck %s

// CHECK: @__llvm_coverage_mapping
// CHECK: define {{.*}}ends_in_a_choice
int ends_in_a_choice(int choice) {
  if (choice)
    return 1;
  else
    return 2;
}

// CHECK: define {{.*}}two_classes_of_one_name
int two_classes_of_one_name() {
  int total = 0;
  {
    struct Base { virtual int get() = 0; };
    struct Derived : Base { int get() { return 1; } } object;
    total += object.get();
  }
  {
    struct Base { virtual int get() = 0; };
    struct Derived : Base { int get() { return 2; } } object;
    total += object.get();
  }
  return total;
}

struct Object { int method() { return 1; } };

// CHECK: define {{.*}}constant_member_pointer
int constant_member_pointer(Object &object) { return (object.*&Object::method)(); }
