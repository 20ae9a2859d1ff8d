// RUN: %obcxx -w %policy=all=observe,union-member=observe %s -lobcheck_observe -o %t && %t 2>&1 | %reports %s
#include <cstdint>

union Number {
  int whole;
  float real;
};
using Alias = Number;
template <class T> T next(T x) { return x + 1; } // violates: signed-integer-overflow // says: fit in 'long'; in 'next<long>' [
typedef int a_name_that_is_so_long_that_it_leaves_no_room_for_the_start_of_the_type_behind_it;
volatile float sink;

void pun() {
  Alias number = {1};
  Number &plain = number;
  sink = plain.real; // violates: union-member // says: 'Number'
}

int main() {
  volatile std::int32_t most = INT32_MAX;
  std::int32_t sum = most + most; // violates: signed-integer-overflow // says: fit in 'int32_t' (aka 'int')
  decltype(sum + 0L) wide = INT64_MAX;
  next(wide);
  a_name_that_is_so_long_that_it_leaves_no_room_for_the_start_of_the_type_behind_it x = most;
  x += x; // violates: signed-integer-overflow // says: behind_it' [

  alignas(8) std::uint16_t halves[4] = {};
  volatile int index = 5;
  (void)&halves[index]; // violates: array-bounds // says: 'uint16_t[4]' (aka 'unsigned short[4]')
  std::uint16_t *volatile odd = halves + 1;
  (void)__builtin_assume_aligned(odd, 8); // violates: alignment // says: false promise of alignment for
  std::uint16_t *volatile low = reinterpret_cast<std::uint16_t *>(8);
  odd = low - (index - 1); // violates: pointer-overflow // says: 0x08 - 4 gives a null 'uint16_t *' (aka 'unsigned short *')
  odd = low - index;       // violates: pointer-overflow // says: 0x08 - 5 wraps around

  pun();
}
