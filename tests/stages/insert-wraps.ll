; A sum keeps its nsw only if it cannot run after it has overflowed.
;
; RUN: %opt -S %s -passes='obcheck-insert<observe>' | FileCheck %s --check-prefixes=CHECK,WRAPS
; RUN: %opt -S %s -passes='obcheck-insert<enforce>' | FileCheck %s --check-prefixes=CHECK,STOPS

; CHECK:      @obcheck.assert(i32 0, i32 %a, i32 %b)
; WRAPS-NEXT: add i32 %a, %b
; STOPS-NEXT: add nsw i32 %a, %b
define i32 @add(i32 %a, i32 %b) {
  %sum = add nsw i32 %a, %b
  ret i32 %sum
}
