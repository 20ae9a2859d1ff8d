// RUN: %twins %policy=objects=deferred
const int &larger(const int &a, const int &b) { return a < b ? b : a; }
int main() {
  int one = opaque(1);
  const int &best = faulty() ? larger(one, one + 1) : one;
  return best - 1; // violates: expr.type.reference.lifetime
}
