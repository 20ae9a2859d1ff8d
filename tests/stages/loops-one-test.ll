; A loop whose check does not depend on data gets an unchecked copy, behind one test.
;
; RUN: %opt -S %s -passes='obcheck-insert<assume,signed-integer-overflow=observe>,obcheck-loops' \
; RUN:   -pass-remarks=obcheck -pass-remarks-missed=obcheck 2>%t | FileCheck %s
; RUN: FileCheck %s --check-prefix=REMARK <%t
; REMARK: made a copy of the loop without checks, chosen by one test before it

; CHECK:      {{^}}entry:
; CHECK-NEXT: br label %obcheck.guard
; CHECK:      {{^}}loop:
; CHECK:      @obcheck.assert(i32 0, i32 %a, i32 %b)
; CHECK:      {{^}}obcheck.guard:
; CHECK:      @llvm.sadd.with.overflow.i32
; CHECK:      {{^}}loop.unchecked:
; CHECK-NOT:  @obcheck.assert
; CHECK:      add nsw i32
; CHECK-NOT:  @obcheck.assert
; CHECK:      {{^}}}
define void @fill(ptr noalias %out, i64 %count, i32 %a, i32 %b) {
entry:
  br label %loop
loop:
  %index = phi i64 [ 0, %entry ], [ %next, %loop ]
  %sum = add nsw i32 %a, %b
  %to = getelementptr i32, ptr %out, i64 %index
  store i32 %sum, ptr %to
  %next = add i64 %index, 1
  %goes_on = icmp slt i64 %next, %count
  br i1 %goes_on, label %loop, label %exit
exit:
  ret void
}
