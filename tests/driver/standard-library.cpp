// A correct program that leans on the standard library keeps its meaning and gets no report.
// RUN: %obcxx -std=c++23 -O1 %s -lobcheck_enforce -o %t && %t | FileCheck %s
#include <algorithm>
#include <chrono>
#include <iostream>
#include <map>
#include <random>
#include <ranges>
#include <regex>
#include <variant>

int main() {
  std::map<std::string, std::variant<int, double>> values{{"a1", 2}, {"b", 0.5}};
  std::vector<int> numbers(100);
  std::iota(numbers.begin(), numbers.end(), -50);
  std::ranges::shuffle(numbers, std::mt19937(1));
  std::ranges::sort(numbers);
  for (int n : numbers | std::views::filter([](int n) { return n % 25 == 0; }))
    std::cout << n << ' ';
  // CHECK: -50 -25 0 25 1 90
  std::cout << std::regex_match(values.begin()->first, std::regex("[a-z]\\d+")) << ' '
            << std::chrono::seconds(std::chrono::minutes(3) / 2).count() + 30 << '\n';
}
