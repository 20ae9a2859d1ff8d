// A report names the operator, or the use of its macro, and obeys -ffile-prefix-map and #line.
// RUN: %obcc -ffile-prefix-map=%S=/mapped %s -lobcheck_observe -o %t
// RUN: not --crash %t 2>&1 | FileCheck %s
#define TWICE(x) ((x) + (x))
volatile int max = 2147483647, sink;
volatile double large = 1e10;
int *volatile nothing;
int main(void) {
  sink = max * 2;       // CHECK: {{^}}/mapped/positions.c:[[@LINE]]:14:
  sink = 1 ^ TWICE(max); // CHECK: :[[@LINE]]:14:
  sink = -(int)large;   // CHECK: :[[@LINE]]:11:
#line 700 "grammar.y"
  sink = nothing [1];   // CHECK: {{^}}grammar.y:700:18:
}
