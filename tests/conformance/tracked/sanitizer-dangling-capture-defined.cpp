// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
[[gnu::noinline]] auto scaler(int factor) {
  return [factor](int value) { return value * factor; };
}
int main() { return scaler(3)(2) - 6; }
