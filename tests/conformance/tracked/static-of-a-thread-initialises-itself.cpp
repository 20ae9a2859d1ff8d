// stops
int depth(int i) {
  thread_local int cached = i < 1 ? depth(i + 1) : 0; // violates: static-recursion
  return cached;
}
int main() { depth(0); }
