// An allocation function that is not noexcept must not return null.
// stops
#include <cstddef>
void *volatile nothing;
struct Node {
  int value = 5;
  static void *operator new(std::size_t) { return nothing; }
};
struct Patient {
  int value = 5;
  static void *operator new(std::size_t) noexcept { return nothing; }
};
void *volatile kept;
int main() {
  kept = new Patient;
  kept = new Node; // violates: null
}
