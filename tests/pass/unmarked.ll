; The pass alone checks what instructions imply.
; RUN: %opt -passes='obcheck<quick-enforce>' -S %s | FileCheck %s --check-prefixes=ALL,TRAP
; RUN: %opt -passes='obcheck<ignore>' -S %s | FileCheck %s --check-prefixes=ALL,IGNORE '--implicit-check-not=trap('
; RUN: %opt -passes='obcheck<assume,null=quick-enforce>,verify' -S %s | grep 'call void @llvm.ubsantrap' | count 1
; RUN: %opt -passes='obcheck<semantic=assume;shift=quick-enforce>' -S %s | grep 'call void @llvm.ubsantrap' | count 1
;
; A second run changes nothing.
; RUN: %opt -passes=obcheck -S %s -o %t.once
; RUN: %opt -passes=obcheck,obcheck -S %s | diff %t.once -
; RUN: %opt -passes=obcheck -S < %t.once | tail -n +2 > %t.twice
; RUN: %opt -S < %t.once | tail -n +2 | diff - %t.twice
;
; RUN: not %opt -passes='obcheck<obsreve>' -disable-output %s 2>&1 | FileCheck %s --check-prefix=TYPO
; TYPO: unknown semantic 'obsreve'; did you mean 'observe'?
; RUN: not %opt -passes='obcheck<observe' -disable-output %s 2>&1 | FileCheck %s --check-prefix=OPEN
; OPEN: the pass parameter '<observe' lacks its '>'

; ALL-LABEL: @multiply(
; TRAP: @llvm.smul.with.overflow.i16
; IGNORE: mul i16
define i16 @multiply(i16 %a, i16 %b) {
  %r = mul nsw i16 %a, %b
  ret i16 %r
}

; ALL-LABEL: @divide(
; ALL: icmp eq i32 %b, 0
; IGNORE: select i1 {{.*}}, i32 1, i32 %b
; TRAP: udiv i32 %a, %b
define i32 @divide(i32 %a, i32 %b) {
  %r = udiv i32 %a, %b
  ret i32 %r
}

; ALL-LABEL: @shift(
; TRAP: icmp ugt i64 %n, 63
; IGNORE: and i64 %n, 63
define i64 @shift(i64 %a, i64 %n) {
  %r = ashr i64 %a, %n
  ret i64 %r
}

; ALL-LABEL: @convert(
; ALL-DAG: fcmp ule float %x, -1.290000e+02
; ALL-DAG: fcmp oge float %x, 1.280000e+02
define i8 @convert(float %x) {
  %r = fptosi float %x to i8
  ret i8 %r
}

; The pointer is tested, not the member's address. A late alloca stays in the entry block.
; ALL-LABEL: @member(
; TRAP-NEXT: alloca
; TRAP: icmp eq ptr %p, null
define void @member(ptr %p) {
  %field = getelementptr inbounds i8, ptr %p, i64 8
  store i32 0, ptr %field
  %late = alloca i32
  ret void
}

; ALL-LABEL: @not_understood(
; ALL-NEXT: add nsw <2 x i32>
; ALL-NEXT: add i32
; ALL-NEXT: load i32, ptr addrspace(256)
; ALL-NEXT: ret void
define void @not_understood(<2 x i32> %v, i32 %x, ptr addrspace(256) %p) {
  %a = add nsw <2 x i32> %v, %v
  %b = add i32 %x, %x
  %c = load i32, ptr addrspace(256) %p
  ret void
}
