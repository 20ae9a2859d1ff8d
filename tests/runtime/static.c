// A static program gets all of the C library that the runtime refers to, and so all of the variables.
// DEFINE: %{run} = rm -f %t.log && env OBCHECK_SEMANTIC=observe OBCHECK_LOG=%t.log OBCHECK_EXIT_CODE=3 \
// DEFINE:   sh -c '"$0"; test $? = 3' %t && FileCheck %s < %t.log
// RUN: %obcc %s -static -fuse-ld=bfd -fno-builtin -lobcheck_rt -o %t && %{run}
// RUN: %obcc %s -static -fuse-ld=lld -ffreestanding -u __obcheck_hosted -lobcheck_rt -o %t && %{run}
// CHECK: "check":"integer-divide-by-zero"

volatile int zero, sink;

int main(void) {
  sink = 1 / zero;
  return 0;
}
