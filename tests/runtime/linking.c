// One -l is enough, with either linker and in every kind of output.
// DEFINE: %{reports} = -o %t && %t 2>&1 | FileCheck %s
// RUN: %rtcc %s -fuse-ld=bfd -Wl,--fatal-warnings -lobcheck_observe %{reports}
// RUN: %rtcc %s -fuse-ld=lld -Wl,--gc-sections -lobcheck_observe %{reports}
// RUN: %rtcc %s -fuse-ld=bfd -static -lobcheck_observe %{reports}
// RUN: %rtcc %s -fuse-ld=lld -static-pie -lobcheck_observe %{reports}

// DEFINE: %{shared} = -shared -fPIC -Wl,--no-undefined,-z,text -lobcheck_observe -o %t.so
// RUN: %rtcc %s -fuse-ld=bfd %{shared} && %clang %t.so %{reports}
// RUN: %rtcc %s -fuse-ld=lld %{shared} && %clang %t.so %{reports}

// CHECK: a.c:1:5: contract violation (observe):

#include "site.h"

int main(void) { violate("a.c", 1, DIVIDE_BY_ZERO, DEFERRED); }
