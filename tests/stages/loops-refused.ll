; A loop that makes a call gets no copy, and a remark says why.
;
; RUN: %opt -S %s -passes='obcheck-insert<assume,signed-integer-overflow=observe>,obcheck-loops' \
; RUN:   -pass-remarks=obcheck -pass-remarks-missed=obcheck 2>%t | FileCheck %s
; RUN: FileCheck %s --check-prefix=REMARK <%t
; REMARK: the loop keeps its checks: it makes a call

; CHECK-NOT: obcheck.guard
; CHECK:     @obcheck.assert(i32 0, i32 %a, i32 %b)
; CHECK-NOT: obcheck.guard
declare void @unknown()

define void @fill(ptr noalias %out, i64 %count, i32 %a, i32 %b) {
entry:
  br label %loop
loop:
  %index = phi i64 [ 0, %entry ], [ %next, %loop ]
  call void @unknown()
  %sum = add nsw i32 %a, %b
  %to = getelementptr i32, ptr %out, i64 %index
  store i32 %sum, ptr %to
  %next = add i64 %index, 1
  %goes_on = icmp slt i64 %next, %count
  br i1 %goes_on, label %loop, label %exit
exit:
  ret void
}
