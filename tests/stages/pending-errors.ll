; Stored sites that cannot be trusted give one clear error.
;
; RUN: %opt -S %s -passes='obcheck-insert<observe>' -o %t.ll
; DEFINE: %{fails} = not %opt -disable-output -passes=obcheck-prove,obcheck-lower 2>&1 \
; DEFINE:   | FileCheck %s --implicit-check-not='internal error' --check-prefix
;
; RUN: sed 's/^!0 = !{!"[^"]*"/!0 = !{!"0.0.1"/' %t.ll | %{fails}=RELEASE
; RELEASE: error: obcheck: the checks in this IR were inserted by obcheck 0.0.1, and this is
;
; RUN: sed '/^!0 = /s/.."}$/ff"}/' %t.ll | %{fails}=DAMAGED
; RUN: sed 's/^!0 = .*/!0 = !{null, i32 7}/' %t.ll | %{fails}=DAMAGED
; DAMAGED: error: obcheck: !obcheck.pending is damaged
;
; RUN: sed 's/assert(i32 0,/assert(i32 1,/' %t.ll | %{fails}=MISMATCH
; RUN: sed 's/assert(i32 0,/assert(i32 %%a,/' %t.ll | %{fails}=MISMATCH
; RUN: sed 's/assert(i32 0, i32 %%a,/assert(i32 0,/' %t.ll | %{fails}=MISMATCH
; RUN: sed 's/assert(i32 0, i32 %%a,/assert(i32 0, ptr null,/' %t.ll | %{fails}=MISMATCH
; MISMATCH: error: obcheck: a use of @obcheck.assert does not match the sites in !obcheck.pending
;
; RUN: sed '/^!/d' %t.ll | %{fails}=LOST
; RUN: sed '/^!/d' %t.ll | not %opt -disable-output -O2 2>&1 | FileCheck %s --check-prefix=LOST
; LOST: error: obcheck: this IR has pending checks but not their sites
;
; RUN: sed 's/@add/@other/' %s | %opt -passes=obcheck-insert -o %t.other
; RUN: llvm-link %t.ll %t.other | %{fails}=LINKED
; LINKED: error: obcheck: modules with pending checks were linked together

define i32 @add(i32 %a, i32 %b) {
  %sum = add nsw i32 %a, %b
  ret i32 %sum
}
