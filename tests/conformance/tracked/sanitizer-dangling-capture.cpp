// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
[[gnu::noinline]] auto scaler(int factor) {
  int *volatile kept = &factor;
  return [kept](int value) { return value * *kept; }; // violates: basic.compound.invalid.pointer
}
int main() { return scaler(3)(2) - 6; }
