// A check evaluates nothing twice or early, and runs none of the program's code.
// DEFINE: %{cxx} = %obcxx -w -std=c++20 -fplugin-arg-obcheck-verify %s -lobcheck_enforce -o %t
// RUN: %{cxx} -O0 -Rpass-analysis=obcheck 2>&1 | FileCheck %s && %t
// RUN: %{cxx} -O2 -stdlib=libc++ && %t
// RUN: %{cxx} -O1 -D_GLIBCXX_DEBUG && %t
// RUN: %{cxx} -O1 -D_GLIBCXX_USE_CXX11_ABI=0 -fplugin-arg-obcheck-throwing && %t
#include <cassert>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <stack>
#include <string>
#include <valarray>
#include <vector>

std::string order;
int asked;

struct Counting : std::vector<int> {
  bool empty() const { return ++asked, vector::empty(); }
};
// It has no `empty`, so a stack's own could not be instantiated.
struct Minimal {
  using value_type = int;
  using size_type = size_t;
  using reference = int &;
  using const_reference = const int &;
  int only = 7;
  int &back() { return only; }
};
struct Own {};
template <> struct std::optional<Own> {
  int operator*() { return 5; }
};
struct Unfinished;
Unfinished &opaque(std::unique_ptr<Unfinished, void (*)(Unfinished *)> &it) { return *it; }

std::vector<int> &noted(std::vector<int> &all) { return order += "object ", all; }
int grown(std::vector<int> &all) { return order += "index", all.push_back(4), all.size() - 1; }

constexpr int sum(std::span<const int> all) {
  int total = 0;
  for (size_t i = 0; i < all.size(); i++)
    total += all.subspan(i).front();
  return total;
}
constexpr int three[] = {1, 2, 3};

int main() {
  std::vector<int> numbers;
  assert(noted(numbers)[grown(numbers)] == 4 && order == "object index");
  static_assert(noexcept(numbers[0]) && sum(three) == 6);
  static const int folded = sum(three);
  assert(folded == 6 && order[order.size()] == 0);

  std::stack<int, Counting> counting;
  counting.push(1);
  // CHECK: meaning.cpp:[[#@LINE+1]]:{{.*}} no container-bounds check here: the size cannot be found
  assert(counting.top() == 1);
#ifdef _GLIBCXX_DEBUG
  asked = 0; // The library itself has asked.
#else
  assert((std::stack<int, Minimal>().top() == 7));
#endif
  assert(*std::optional<Own>() == 5);
  assert(std::valarray<int>(std::valarray<int>(4)[std::slice(0, 2, 2)]).size() == 2);
  assert((numbers | std::views::filter([](int) { return ++asked; })).front() == 4);
  assert(asked == 1);

  std::unique_ptr<int> none;
  assert(!none.operator->() && !std::to_address(none));
}
