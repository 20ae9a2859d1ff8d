// RUN: %twins
int depth(bool again) {
  static int cached = again ? depth(false) : 0; // violates: stmt.dcl.local.static.init.recursive
  return cached;
}
int main() { return depth(faulty()); }
