// RUN: %obcc -fblocks -fplugin-arg-obcheck-verify %policy=all=enforce,nullability-return=enforce -O2 -Rpass-missed=obcheck -c %s -o %t.o 2>&1 | FileCheck %s
void run(void (^task)(void)) __attribute__((nonnull));

void pass(void (^task)(void)) {
  // CHECK-DAG: blocks.c:[[#@LINE+1]]:{{.*}} kept the nonnull-attribute check
  run(task);
}

// CHECK-DAG: blocks.c:[[#@LINE+1]]:{{.*}} kept the nullability-return check
void *identity(void) { return ^int *_Nonnull(int *_Nonnull first, int *_Nullable p) { return p; }; }
