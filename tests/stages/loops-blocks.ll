; A loop whose check depends on data is scanned a block at a time. A block that passes the test runs
; unchecked, and one that fails it is replayed on the checked loop.
;
; RUN: %opt -S %s -passes='obcheck-insert<assume,signed-integer-overflow=observe>,obcheck-loops' \
; RUN:   -pass-remarks=obcheck -pass-remarks-missed=obcheck 2>%t | FileCheck %s
; RUN: FileCheck %s --check-prefix=REMARK <%t
; REMARK: made a copy of the loop without checks, chosen by a test for each block of iterations

; CHECK:      {{^}}loop:
; CHECK:      @obcheck.assert(i32 0, i32 %element, i32 %a)
; CHECK:      {{^}}obcheck.verdict:
; CHECK:      br i1 {{.*}}, label %obcheck.replay, label %obcheck.passed
; CHECK:      {{^}}obcheck.replay:
; CHECK:      br label %loop.preheader
; CHECK-NOT:  call {{.*}}@obcheck.assert
define void @add_to_each(ptr noalias %out, ptr noalias %in, i64 %count, i32 %a) {
entry:
  br label %loop
loop:
  %index = phi i64 [ 0, %entry ], [ %next, %loop ]
  %from = getelementptr i32, ptr %in, i64 %index
  %element = load i32, ptr %from
  %sum = add nsw i32 %element, %a
  %to = getelementptr i32, ptr %out, i64 %index
  store i32 %sum, ptr %to
  %next = add i64 %index, 1
  %goes_on = icmp slt i64 %next, %count
  br i1 %goes_on, label %loop, label %exit
exit:
  ret void
}
