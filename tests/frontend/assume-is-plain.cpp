// Under assume the machine code is that of a build without the plugin.
// RUN: %clangxx -O0 -g -c %s -o %t.plain.o && %obcxx -O0 -g %policy=assume -c %s -o %t.o
// RUN: cmp %t.plain.o %t.o
// RUN: %clangxx -O2 -c %s -o %t.plain.o && %obcxx -O2 %policy=assume -c %s -o %t.o
// RUN: cmp %t.plain.o %t.o
// RUN: %obcxx -O2 %policy=ignore -c %s -o %t.o && not cmp -s %t.plain.o %t.o
#include <numeric>
#include <vector>

int mean(const std::vector<int> &values, int *count, double scale) {
  return int(scale * std::accumulate(values.begin(), values.end(), 0)) / ++*count << *count;
}
