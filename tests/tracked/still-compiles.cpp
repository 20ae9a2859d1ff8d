// The places where a tracked variable or object can stand, in each way that changes its code.
// DEFINE: %{check} = %obcxx -std=c++23 -w %policy=vptr=deferred,union-member=deferred,endless-loop=deferred %s -lobcheck_enforce -o %t
// RUN: %{check} -O0 -g && %t && llvm-nm %t | not grep 'obcheck\.[cm]'
// RUN: %{check} -O2 -fno-threadsafe-statics -ftrivial-auto-var-init=pattern && %t
// RUN: %{check} -O2 -fno-use-cxa-atexit -fstrict-vtable-pointers -fno-exceptions && %t
// RUN: %{check} -O1 -fplugin-arg-obcheck-throwing && %t

#include <initializer_list>
#include <new>

volatile int one = 1;
int live;
struct Counted {
  int value = one;
  Counted() { ++live; }
  ~Counted() { --live; }
};
struct Pair {
  int first, second;
};

constexpr int at_run_time_only(bool runs) {
  if (!runs)
    return 0;
  static int value = one;
  return value;
}
static_assert(at_run_time_only(false) == 0);

int statics(int choice) {
  static Counted list[2], other;
  static const Counted &extended = Counted();
  static auto [first, second] = Pair{one, one};
  static std::initializer_list<Counted> several = {{}, {}};
  static int nested = [] { static int inner = one; return inner; }();
  thread_local Counted own[2];
  int sum = list[1].value + other.value + extended.value + first + second + nested + own[1].value;
  if (static int in_condition = one; in_condition)
    sum += in_condition;
  for (static int in_loop = one; in_loop < 2; in_loop++)
    sum += ({ static int in_expression = one ? one : 0; in_expression; });
  switch (choice) {
    static int skipped = one;
  case 1:
    sum += skipped;
  }
  return sum + several.size() + at_run_time_only(true);
}

constexpr int constant_locals(int choice) {
  switch (choice) {
    int skipped;
  case 1:
    skipped = 1;
    union { int whole; float real; } either = {1};
    const int fixed = choice;
    return skipped + either.whole + *&fixed;
  }
  return 0;
}
static_assert(constant_locals(1) == 3);

struct Base {
  virtual ~Base() {}
  constexpr Base() = default;
  int value = 1;
};
template <class F> struct Holder : Base {
  F action;
  Holder(F action) : action(action) { value = static_cast<Holder *>(static_cast<Base *>(this))->action(); }
};
template <class F> int held(F action) {
  Holder<F> holder(action);
  Base *volatile base = &holder;
  return static_cast<Holder<F> *>(base)->value;
}
inline int unnamed_classes() {
  struct : Base {} unnamed;
  Base *volatile base = &unnamed;
  return static_cast<decltype(unnamed) *>(base)->value + held([] { return 1; });
}
auto outside = [] { return 1; };

static union { int anonymous; float other; };
struct Bits {
  unsigned low : 3;
  void set() const { const_cast<Bits *>(this)->low = 1; }
};

int main() {
  typedef int Loose __attribute__((aligned(1)));
  Loose loose;
  [[gnu::aligned(64)]] int strict;
  decltype(nullptr) nothing;
  Bits bits;
  bits.set();
  anonymous = loose = strict = one;
  int sum = statics(1) + constant_locals(one) + unnamed_classes() + held(outside) + held([] { return 1; });
  return sum + anonymous + loose + strict + bits.low + (nothing == nullptr) != 24;
}
