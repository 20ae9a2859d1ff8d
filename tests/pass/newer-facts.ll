; RUN: not %opt -passes=obcheck -disable-output %s 2>&1 | FileCheck %s
; CHECK: error: obcheck: this IR was marked by another release of obcheck

@obcheck.facts = constant [2 x i8] c"\FF\00"
