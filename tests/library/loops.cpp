// A loop up to `size()` loses its check, and one with another bound gets a vectorised copy.
// DEFINE: %{cxx} = %obcxx -std=c++20 -O2 -S %s -o /dev/null -Rpass='obcheck|loop-vectorize'
// RUN: %{cxx} 2>&1 | FileCheck %s
// RUN: %{cxx} -stdlib=libc++ 2>&1 | FileCheck %s
// RUN: %obcxx -std=c++20 -O2 -S -emit-llvm %policy=assume,library=quick-enforce -DPROVED %s -o - \
// RUN:   | FileCheck %s --check-prefix=PROVED --implicit-check-not="llvm.{{.*}}trap"
// PROVED: define
#include <optional>
#include <span>
#include <string>
#include <vector>

void use(int);

void each(const std::vector<int> &all) {
  for (size_t i = 0; i < all.size(); i++)
    use(all[i]); // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} removed the container-bounds check
}

void each_by_int(std::vector<char> &all) {
  for (int i = 0; i < all.size(); i++)
    all[i] = 0; // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} removed the container-bounds check
}

void each_character(const std::string &text, std::span<int> all) {
  for (size_t i = 0; i < text.size(); i++)
    use(text[i]);
  for (size_t i = 0; i != all.size(); i++)
    use(all[i]); // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} removed the container-bounds check
}

int tested(const std::vector<int> &all, const std::optional<int> &maybe) {
  if (maybe)
    return *maybe;
  if (all.empty())
    return 0;
  return all.back(); // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} removed the container-bounds check
}

#ifndef PROVED
void scale(std::span<float> to, std::span<const float> from, size_t count) {
  for (size_t i = 0; i < count; i++) // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} vectorized loop
    to[i] = 2 * from[i];
}

void add(std::vector<float> &to, const std::vector<float> &from) {
  for (size_t i = 0; i < to.size(); i++) // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} vectorized loop
    to[i] += from[i];
}

int sum(const std::vector<int> &all, int count) {
  int total = 0;
  for (int i = 0; i < count; i++) // CHECK-DAG: loops.cpp:[[#@LINE]]:{{.*}} as vector code
    total += all[i];
  return total;
}
#endif
