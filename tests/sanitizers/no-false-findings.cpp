// What the checks themselves read gives a sanitizer nothing to report.
// RUN: %sancxx -O2 -fsanitize=memory %s -lobcheck_enforce -o %t && %t
// RUN: %sancxx -O2 -fsanitize=type %s -lobcheck_enforce -o %t && %t

#include <stdlib.h>
#include <typeinfo>

[[gnu::noinline]] void triple_chosen(int *__restrict out, const unsigned *in, const bool *is_chosen, int count) {
  for (int at = 0; at < count; at++) {
    int value = in[at];
    out[at] = is_chosen[at] ? value * 3 : 0;
  }
}

struct Shape {
  virtual ~Shape() = default;
};
struct Circle : Shape {};
struct Ring : Circle {};

int main() {
  static volatile int count = 3000;
  static bool is_chosen[3000];
  static int out[3000];
  auto *in = static_cast<unsigned *>(malloc(sizeof out));
  for (int at = 0; at < count; at += 2)
    is_chosen[at] = true, in[at] = at;
  triple_chosen(out, in, is_chosen, count);

  Shape *volatile shape = new Ring;
  Circle *circle = static_cast<Circle *>(shape);
  return out[2] != 6 || typeid(*circle).name()[1] != 'R';
}
