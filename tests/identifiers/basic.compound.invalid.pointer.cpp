// RUN: %twins -O1 -fsanitize=address
auto counter(int start, int &lasting) {
  return [&count = faulty() ? start : lasting] { return count++; }; // violates: basic.compound.invalid.pointer
}
int main() {
  int total = 0;
  return opaque(counter)(0, total)();
}
