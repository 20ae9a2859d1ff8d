; Lowering turns one assertion into a branch, and into the cold path that each semantic needs.
;
; DEFINE: %{lower} = %opt -S -passes=obcheck-lower | FileCheck %s --implicit-check-not=obcheck.assert
; RUN: %opt %s -passes='obcheck-insert<observe>' | %{lower} --check-prefixes=ALL,REPORTS,GOES-ON
; RUN: %opt %s -passes='obcheck-insert<deferred>' | %{lower} --check-prefixes=ALL,REPORTS,GOES-ON
; RUN: %opt %s -passes='obcheck-insert<enforce>' | %{lower} --check-prefixes=ALL,REPORTS,STOPS
; RUN: %opt %s -passes='obcheck-insert<quick-enforce>' | %{lower} --check-prefixes=ALL,TRAPS,STOPS

; REPORTS:      @obcheck.sites = private constant {{.*}}i32\00{{.*}}divide\00
; ALL:          [[VIOLATED:%.*]] = icmp eq i32 %b, 0
; ALL-NEXT:     br i1 [[VIOLATED]], label %obcheck.failed, label %[[REST:[0-9]+]], !prof
; ALL:          {{^}}obcheck.failed:
; REPORTS:      call void @__obcheck_violation(ptr {{.*}}@obcheck.sites
; TRAPS-NEXT:   call void @llvm.ubsantrap(i8 34)
; GOES-ON-NEXT: br label %[[REST]]
; STOPS-NEXT:   unreachable
define i32 @divide(i32 %a, i32 %b) {
  %quotient = udiv i32 %a, %b
  ret i32 %quotient
}
