// flags: -std=c++20
#include <cstddef>
#include <cstdio>
#include <new>
#include <tuple>
volatile int yes = 1;
void fill(int &out) { out = 1; }
constexpr int folded(int x) { int y; y = x; return y; }
static_assert(folded(2) == 2);
template <class T> T made() { T value; value = T(3); return value; }
struct Job { int run() { return 1; } int size = 1; };
int main() {
  int by_reference, by_lambda, by_tie, by_new, left, right, by_alias;
  fill(by_reference);
  [&] { by_lambda = 1; }();
  std::tie(by_tie) = std::tuple(1);
  new (&by_new) int(1);
  (yes ? left : right) = 1;
  int &alias = by_alias;
  alias = 1;
  std::printf("%d\n", by_reference + by_lambda + by_tie + by_new + (yes ? left : right) + by_alias); // stdout: 6

  unsigned char byte, copy;
  std::byte raw;
  copy = byte;
  std::byte other = raw;
  int chained, inner;
  (chained = 1) += 1;
  ++(inner = 0);
  int (Job::*method)(), Job::*member;
  method = &Job::run, member = &Job::size;
  Job job;
  std::printf("%d %d %d %d\n", chained + inner, (job.*method)() + job.*member, folded(yes), made<int>()); // stdout: 3 2 1 3

  int caught;
  try {
    caught = 4;
    throw yes;
  } catch (int thrown) {
    std::printf("%d\n", caught + thrown); // stdout: 5
  }
  if (int found; (found = yes)) std::printf("%d\n", [found] { return found; }()); // stdout: 1
}
