// RUN: %levels %obcxx
#include <cstring>

union Value {
  int whole;
  float real;
};
volatile int sink;

__attribute__((noinline)) void set_real(Value *value) { value->real = 1; }
__attribute__((noinline)) void set_whole(Value &value) { value.whole = 1; }
__attribute__((noinline)) int from_caller(const Value &value) { return value.whole; } // violates: union-member
__attribute__((noinline)) int passed_on(const Value *value) { return value->whole; }  // violates: union-member
__attribute__((noinline)) int whole(const Value *value) { return value->whole; }
__attribute__((noinline)) void copy(Value *to, const Value *from) { memcpy(to, from, sizeof *to); }

// Forgetting the member takes a store, which must not be taken for the variable's initialiser.
__attribute__((noinline)) void set_count(int *count) { *count = 1; }
int beside_a_variable(const Value *value) {
  int count;
  set_count(&count);
  return value->whole + count;
}

// The same stores start the function, ahead of the variable that holds a parameter.
struct Pair {
  long first, second;
};
__attribute__((noinline)) long sum(const Pair *pair) { return pair->first + pair->second; }
long beside_a_parameter(const Value *value, Pair pair) { return value->whole + sum(&pair); }

int main() {
  Value local, other;
  local.real = 2;
  sink = from_caller(local);
  set_real(&local);
  sink = local.whole; // violates: union-member
  Value *heap = new Value;
  set_real(heap);
  sink = passed_on(heap);

  set_real(heap);
  set_whole(*heap);
  sink = whole(heap);
  other.whole = 3;
  set_real(heap);
  sink = whole(&other);
  set_real(heap);
  copy(heap, &other);
  sink = whole(heap);
}
