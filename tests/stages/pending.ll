; A stage leaves its sites in the module, so the stages may run in separate processes.
;
; RUN: %opt -S <%s -passes='obcheck-insert<observe>' -o %t.ll
; RUN: FileCheck %s <%t.ll
; CHECK: !obcheck.pending = !{!0}
; CHECK: !0 = !{!"{{[0-9.]+}}", !"{{[0-9a-f]+}}", !"{{[0-9a-f]+}}"}
;
; RUN: %opt -S <%s -passes='obcheck<observe>' -o %t.whole
; RUN: %opt <%t.ll -passes=obcheck-prove | %opt -S -passes=obcheck-lower | diff %t.whole -
; RUN: not grep obcheck.pending %t.whole
;
; A default pipeline finishes the work too, even after LLVM has optimised without the plugin.
; RUN: opt <%t.ll -O2 | %opt -S -O2 | FileCheck %s --check-prefix=LOWERED --implicit-check-not=obcheck.assert
; LOWERED: call void @__obcheck_violation(

define i32 @add(i32 %a, i32 %b) {
  %sum = add nsw i32 %a, %b
  ret i32 %sum
}
