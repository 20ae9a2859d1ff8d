// flags: -std=c++17
// stops
int (*volatile nothing)[2];
int main() {
  auto [first, second] = *nothing; // violates: null
  return first + second;
}
