; The prover removes an assertion if the ranges of its operands satisfy it, and only then.
;
; RUN: %opt -S %s -passes='obcheck-insert<observe>' -o %t.ll
; RUN: grep 'call .*@obcheck.assert' %t.ll | count 2
; RUN: %opt -S %t.ll -passes=obcheck-prove | FileCheck %s

; CHECK-LABEL: @fits(
; CHECK-NOT:   @obcheck.assert
define i8 @fits(i8 %x) {
  %at_most_63 = and i8 %x, 63
  %sum = add nsw i8 %at_most_63, 64
  ret i8 %sum
}

; CHECK-LABEL: @one_too_many(
; CHECK:       @obcheck.assert(i32 1, i8 %at_most_63, i8 65)
define i8 @one_too_many(i8 %x) {
  %at_most_63 = and i8 %x, 63
  %sum = add nsw i8 %at_most_63, 65
  ret i8 %sum
}
