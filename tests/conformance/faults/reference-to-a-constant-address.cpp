// Clang folds the initialiser of a reference to a constant address, with any marker in it.
#include <cstdint>

struct Row {
  int first, second;
  int *begin() { return nullptr; }
  int *end() { return nullptr; }
};
struct Holder {
  Row &row;
};

// Another initialiser runs first, and needs this one to be a constant.
extern Row &registers;
const bool is_bound_early = reinterpret_cast<std::uintptr_t>(&registers) == 0x40000000;
Row &registers = *(Row *)0x40000000;

int main() {
  Row &whole = *(Row *)0;             // violates: null
  Row &element = ((Row *)0)[0];       // violates: null
  int &member = ((Row *)0)->second;   // violates: null
  Row &misaligned = *(Row *)0x1001;   // violates: alignment
  static Row &lasting = *(Row *)0;    // violates: null
  Holder holder{*(Row *)0};           // violates: null
  for (int x : *(Row *)(char *)0)     // violates: null
    return x;
  return !is_bound_early;
}
