// RUN: %twins
int depth(bool again) {
  static int cached = again ? depth(false) : 0;
  return cached;
}
int main() { return depth(faulty()); }
