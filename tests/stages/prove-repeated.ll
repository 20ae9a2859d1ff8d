; A check proves an equal one after it only if the program cannot go on after a violation.
;
; DEFINE: %{assertions} = grep 'call .*@obcheck.assert'
; RUN: %opt -S %s -passes='obcheck-insert<observe>,obcheck-prove' | %{assertions} | count 2
; RUN: %opt -S %s -passes='obcheck-insert<deferred>,obcheck-prove' | %{assertions} | count 2
; RUN: %opt -S %s -passes='obcheck-insert<enforce>,obcheck-prove' | %{assertions} | count 1
; RUN: %opt -S %s -passes='obcheck-insert<quick-enforce>,obcheck-prove' | %{assertions} | count 1

define i32 @twice(i32 %a, i32 %b) {
  %first = add nsw i32 %a, %b
  %second = add nsw i32 %a, %b
  %both = xor i32 %first, %second
  ret i32 %both
}
