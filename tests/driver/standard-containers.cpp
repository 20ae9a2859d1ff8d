// A correct program that leans on the standard library keeps its meaning and gets no report.
// RUN: %obcxx -std=c++20 -O2 %s -lobcheck_enforce -o %t && %t | FileCheck %s
// RUN: %obcxx -std=c++23 -O0 -stdlib=libc++ -static-libstdc++ %s -lobcheck_enforce -o %t && %t | FileCheck %s
#include <any>
#include <bitset>
#include <complex>
#include <deque>
#include <forward_list>
#include <fstream>
#include <functional>
#include <future>
#include <iomanip>
#include <iostream>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <random>
#include <regex>
#include <set>
#include <span>
#include <sstream>
#include <unordered_map>
#include <valarray>
#include <variant>
struct alignas(32) Wide { long double x; bool operator<(const Wide &o) const { return x < o.x; } };
struct Base { virtual ~Base() = default; virtual int id() const = 0; };
struct Left : virtual Base { int id() const override { return 1; } };
struct Both : Left, std::enable_shared_from_this<Both> { bool flag = true; };
int main() {
  std::set<Wide> wide{{2}, {1}};
  std::list<Wide> list(wide.begin(), wide.end());
  list.sort(), list.splice(list.begin(), list, --list.end());
  std::forward_list<int> forward{3, 1};
  forward.insert_after(forward.before_begin(), 2), forward.sort();
  std::deque<std::string> deque(300, "a string that is too long to be stored in place");
  deque.erase(deque.begin() + 5), deque.emplace_front("short");
  std::unordered_map<std::string, std::optional<bool>> flags{{"a", true}, {"b", {}}};
  auto copy = flags;
  copy.rehash(100), copy.erase("a");
  std::vector<int> none, other(none);
  std::vector<bool> bits(100);
  std::copy(none.begin(), none.end(), other.begin()), bits.flip(), std::swap(none, other);
  std::array<int, 3> three{1, 2, 3};
  std::array<int, 0> empty;
  std::span tail = std::span(three).subspan(3);
  std::any any = std::function<int(Base &)>(&Base::id);
  auto both = std::make_shared<Both>();
  std::variant<int, std::string> variant = "text";
  variant = 1;
  std::stringstream text;
  text << std::setw(6) << std::hex << std::bitset<70>(5).count() << std::complex<double>(1, 2) * 2.0;
  std::mt19937_64 random(1);
  std::valarray<int> values(3, 8);
  // CHECK: 2 1 300 1 0 1 7 2(2,4) 24 1 b
  std::cout << list.front().x << ' ' << forward.front() << ' ' << deque.size() << ' ' << copy.size() << ' '
            << tail.size() + (empty.end() - empty.begin()) << ' ' << std::any_cast<std::function<int(Base &)>>(any)(*both->shared_from_this())
            << ' ' << std::async([] { return 7; }).get() << ' ' << text.str() << ' ' << values.sum() << ' '
            << (std::uniform_int_distribution<>(0, 9)(random) < 10) << ' '
            << std::regex_replace("a1", std::regex("[a-z]\\d+"), "b") << '\n';
}
