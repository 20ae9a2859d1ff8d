; Insertion turns one division into what each semantic needs: an assertion, a replacement, or both.
;
; DEFINE: %{insert} = %opt -S %s --passes
; RUN: %{insert}='obcheck-insert<assume>' | FileCheck %s --check-prefixes=ALL,UNCHANGED
; RUN: %{insert}='obcheck-insert<ignore>' | FileCheck %s --check-prefixes=ALL,IGNORE,REPLACE
; RUN: %{insert}='obcheck-insert<observe>' | FileCheck %s --check-prefixes=ALL,ASSERT,REPLACE,WRITES
; RUN: %{insert}='obcheck-insert<deferred>' | FileCheck %s --check-prefixes=ALL,ASSERT,REPLACE,WRITES
; RUN: %{insert}='obcheck-insert<enforce>' | FileCheck %s --check-prefixes=ALL,ASSERT,UNCHANGED,READS
; RUN: %{insert}='obcheck-insert<quick-enforce>' | FileCheck %s --check-prefixes=ALL,ASSERT,UNCHANGED,TRAPS

; ALL-LABEL:      @divide(
; IGNORE-NEXT:    [[FAILED:%.*]] = icmp eq i32 %b, 0
; ASSERT-NEXT:    [[FAILED:%.*]] = call i1 (i32, ...) @obcheck.assert(i32 0, i32 %a, i32 %b)
; REPLACE-NEXT:   [[DIVISOR:%.*]] = select i1 [[FAILED]], i32 1, i32 %b
; REPLACE:        udiv i32 {{.*}}, [[DIVISOR]]
; UNCHANGED-NEXT: udiv i32 %a, %b
define i32 @divide(i32 %a, i32 %b) {
  %quotient = udiv i32 %a, %b
  ret i32 %quotient
}

; The assertion may touch exactly the memory that its handler may.
; WRITES-NOT: memory(
; READS:      { memory(read, inaccessiblemem: readwrite) }
; TRAPS:      { memory(inaccessiblemem: readwrite) }
