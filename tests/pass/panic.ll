; A panic becomes a compiler error that names the function.
; RUN: not %opt -passes=obcheck -disable-output %s 2>&1 | FileCheck %s
; CHECK: error: obcheck: internal error in function 'forged': {{.*}} an assertion names a known site

declare i1 @obcheck.assert(i32, ...)

define void @forged() {
  call i1 (i32, ...) @obcheck.assert(i32 99)
  ret void
}
