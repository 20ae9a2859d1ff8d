; On x86-64 Linux a report is inline assembly. It calls through a stub only if no link-time
; optimiser can follow.
;
; RUN: %opt %s -passes='obcheck-insert<observe>' -o %t.bc
; RUN: %opt -S %t.bc -passes='obcheck-lower<optimised>' | FileCheck %s --check-prefix=EARLY
; RUN: %opt -S %t.bc -passes='obcheck-lower<optimised;final>' | FileCheck %s --check-prefix=FINAL
; RUN: not %opt -S %t.bc -passes='obcheck-lower<last>' 2>&1 | FileCheck %s --check-prefix=TYPO

; EARLY: call void asm {{.*}}@GOTPCREL{{.*}}(ptr @__obcheck_x86_64_cmp,
; FINAL: call void asm {{.*}}(ptr @obcheck.stub.__obcheck_x86_64_cmp,
; TYPO:  unknown pass name 'obcheck-lower<last>'
target triple = "x86_64-unknown-linux-gnu"

define i32 @add(i32 %a, i32 %b) {
  %sum = add nsw i32 %a, %b
  ret i32 %sum
}
