// The members of `mdspan`, which only libc++ has here.
// DEFINE: %{cxx} = %obcxx -w -std=c++23 -fplugin-arg-obcheck-verify %s -lobcheck_enforce
// RUN: %{cxx} -O0 -stdlib=libc++ -o %t.0
// RUN: %t.0 2>&1 >/dev/null | count 0
// RUN: %t.0 faulty 2>&1 | %reports %s
// RUN: %{cxx} -O2 -stdlib=libc++ -o %t.2
// RUN: %t.2 2>&1 >/dev/null | count 0
// RUN: %t.2 faulty 2>&1 | %reports %s
#include "Inputs/twins.h"
#include <array>
#include <mdspan>
#include <span>

int main(int count, char **) {
  extra = count > 1;
  int data[20] = {};
  std::mdspan grid(data, 2, 3), taller(data, 2 + extra, 3);
  std::mdspan<int, std::extents<short, 2, 3>> fixed(data);
  std::array last{1, 2 + extra};

  KEEP(grid[1 + extra, 2]); // violates: container-bounds // says: index 2 is out of bounds for an extent of 2
  KEEP(grid[0, 2 + extra]); // violates: container-bounds // says: index 3 is out of bounds for an extent of 3
  KEEP(fixed[0, -extra]); // violates: container-bounds
  KEEP(grid[last]); // violates: container-bounds
  KEEP(grid[std::span(last)]); // violates: container-bounds
  KEEP(decltype(fixed)(taller).size()); // violates: container-bounds // says: needs a size of 2, but is given 3
}
