// The read lies in the library's header, which only returns the value.
// RUN: %levels %obcxx -std=c++20
#include <string>
#include <vector>

volatile long sink;

int main() {
  std::vector<std::string> names{"first", "second"};
  const std::string &last = names.back();
  sink = names.front().size();
  names.pop_back();
  sink = last.size(); // somewhere: dead-object // says: has been destroyed
}
