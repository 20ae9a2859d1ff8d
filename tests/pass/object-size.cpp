// An access outside an object that the optimiser can see is reported once, under one check.
// RUN: %obcxx -O1 %s -lobcheck_observe -o %t && %t 2>&1 | FileCheck %s --implicit-check-not=violation
// RUN: %obcxx -O3 %s -lobcheck_observe -o %t && %t 2>&1 | FileCheck %s --implicit-check-not=violation
#include <cstdlib>
#include <new>
struct Message { int length; char text[4]; } message, neighbours[8];
int values[8];
volatile int eight = 8, sink;
static int read(const int *p) { return *p; }
int main() {
  sink = read(&values[eight - 1]);
  // CHECK: :[[@LINE-3]]:40: contract violation {{.*}} offset 32 {{.*}} size 32 [object-size]
  sink = read(&values[eight]);
  int *block = static_cast<int *>(std::calloc(eight, sizeof(int)));
  sink = block[eight - 1];
  sink = block[eight]; // CHECK: :[[@LINE]]:15: contract violation {{.*}} [object-size]
  sink = message.text[eight - 4]; // CHECK: :[[@LINE]]:22: contract violation {{.*}} [object-size]
  sink = values[eight]; // CHECK: :[[@LINE]]:16: contract violation {{.*}} [array-bounds]
  alignas(8) char room[4];
  sink = !new (room) long; // CHECK: :[[@LINE]]:11: contract violation {{.*}} [object-size]
}
