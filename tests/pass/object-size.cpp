// An access outside an object that the optimiser can see is reported once, under one check.
// RUN: %obcxx -O1 %s -lobcheck_observe -o %t && %t 2>&1 | %reports --in-order %s | count 0
// RUN: %obcxx -O3 %s -lobcheck_observe -o %t && %t 2>&1 | %reports --in-order %s | count 0
#include <cstdlib>
#include <new>
struct Message { int length; char text[4]; } message, neighbours[8];
int values[8];
volatile int eight = 8, sink;
static int read(const int *p) { return *p; } // violates: object-size // column: 40 // says: offset 32 {{.*}} size 32
int main() {
  sink = read(&values[eight - 1]);
  sink = read(&values[eight]);
  int *block = static_cast<int *>(std::calloc(eight, sizeof(int)));
  sink = block[eight - 1];
  sink = block[eight]; // violates: object-size // column: 15
  sink = message.text[eight - 4]; // violates: object-size // column: 22
  sink = values[eight]; // violates: array-bounds // column: 16
  alignas(8) char room[4];
  sink = !new (room) long; // violates: object-size // column: 11
}
