// RUN: %obcxx %s -lobcheck_observe -o %t && %t | FileCheck %s --match-full-lines
#include <cstdio>
#include <obcheck.h>
volatile int max = 2147483647;
void obcheck_handle_violation(const obcheck_violation *v) { std::puts(obcheck_violation_function(v)); }
namespace app {
inline namespace v1 {
int early = max + 1; // CHECK: app::early
template <class T> struct Box {
  Box() { early = max + 1; }                             // CHECK-NEXT: app::Box::Box
  int operator()() { return [] { return max + 1; }(); } // CHECK-NEXT: app::Box::operator()::(lambda)::operator()
};
} // namespace v1
} // namespace app
int main() { app::Box<long>()(); }
