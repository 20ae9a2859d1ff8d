; A panic becomes a compiler error that names the function.
; RUN: not %opt -passes=obcheck -disable-output %s 2>&1 | FileCheck %s
; CHECK: error: obcheck: internal error in function 'divide': {{.*}} assertion `left == right` failed

; The pass takes for granted that this gives an i1.
declare i8 @obcheck.assert(i32, ...)

define i32 @divide(i32 %a, i32 %b) {
  %quotient = udiv i32 %a, %b
  ret i32 %quotient
}
