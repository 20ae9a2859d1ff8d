; A branch proves that a pointer is not null on one side only.
;
; RUN: %opt -S %s -passes='obcheck-insert<observe>,obcheck-prove' | FileCheck %s

; CHECK:      {{^}}not_null:
; CHECK-NEXT: store
; CHECK:      {{^}}null:
; CHECK-NEXT: @obcheck.assert(i32 1, ptr {{.*}}%p)
define void @store(ptr %p) {
  %is_null = icmp eq ptr %p, null
  br i1 %is_null, label %null, label %not_null
not_null:
  store i8 1, ptr %p
  ret void
null:
  store i8 2, ptr %p
  ret void
}
