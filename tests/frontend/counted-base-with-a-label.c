// The count is read through a second copy of the base, which must not define a label twice.
// RUN: %obcc -S -emit-llvm %s -o - | FileCheck %s

struct list {
  int count;
  int items[] __attribute__((counted_by(count)));
};

// CHECK: define {{.*}}@second
int second(struct list *list) { return ({ here: list; })->items[1]; }
