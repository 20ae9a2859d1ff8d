// One operation under every semantic.
// DEFINE: %{emit} = %obcc --target=aarch64-linux-gnu -O1 -S -emit-llvm %s -o -
// RUN: %{emit} %policy=assume | FileCheck %s --check-prefixes=ALL,ASSUME
// RUN: %{emit} %policy=ignore | FileCheck %s --check-prefixes=ALL,IGNORE
// RUN: %{emit} %policy=quick-enforce | FileCheck %s --check-prefixes=ALL,TEST,QUICK
// RUN: %{emit} %policy=enforce | FileCheck %s --check-prefixes=ALL,TEST,ENFORCE
// RUN: %{emit} %policy=observe | FileCheck %s --check-prefixes=ALL,TEST,OBSERVE
// RUN: %{emit} | FileCheck %s --check-prefixes=ALL,TEST,OBSERVE

// QUICK-NOT:    @obcheck.sites
// ALL-LABEL:    define {{.*}} @add(
// ASSUME-NEXT:  add nsw i32
// IGNORE-NEXT:  add i32
// TEST:         @llvm.sadd.with.overflow.i32
// TEST:         br i1 {{.*}} !prof
// ALL:          ret i32
// QUICK:        call void @llvm.ubsantrap(i8 32)
// QUICK-NEXT:   unreachable
// ENFORCE:      call void @__obcheck_violation(ptr {{.*}}@obcheck.sites
// ENFORCE-NEXT: unreachable
// OBSERVE:      call void @__obcheck_violation(ptr {{.*}}@obcheck.sites
// OBSERVE-NEXT: br label
// ALL-NOT:      @obcheck.{{mark|assert|facts}}
int add(int a, int b) { return a + b; }
