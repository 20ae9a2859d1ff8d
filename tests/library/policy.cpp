// The policy is that of the call, and a smart pointer's own operator adds no second report.
// RUN: %obcxx -w -std=c++17 %s -lobcheck_enforce -o %t && %t 2>&1 | %reports %s
// RUN: %obcxx -w -std=c++98 -O2 -DOLD %s -lobcheck_enforce -o %t && %t 2>&1 | FileCheck %s
// CHECK: index 3 is out of bounds for a 'std::vector<int>' of size 3 [container-bounds]
#include <cstring>
#include <memory>
#include <vector>

std::vector<int> numbers(3);
void *volatile kept;
volatile int three = 3;
struct {
  char name[2], after[2];
} names;

__attribute__((no_sanitize("undefined"))) void exempt() {
  kept = &numbers[three];
  std::memset(names.name, 0, three);
}

int main() {
  exempt();
#pragma obcheck semantic("library=observe,null=observe")
  kept = &numbers[three];            // violates: container-bounds
  std::memset(names.name, 0, three); // violates: buffer-size
#ifndef OLD
  kept = &*std::unique_ptr<int>(); // violates: null // says: a null 'std::unique_ptr<int>'
  kept = &*std::shared_ptr<int>(); // violates: null
#endif
}
