// RUN: %twins %policy=objects=deferred
void work(int) {}
int main() {
  void (&same)(int) = reinterpret_cast<void (&)(int)>(work);
  if (faulty())
    void (&other)(double) = reinterpret_cast<void (&)(double)>(work); // violates: dcl.ref.incompatible.function
  same(1);
}
