// RUN: %twins %policy=objects=deferred
int main() {
  int count = 0;
  unsigned &same = reinterpret_cast<unsigned &>(count);
  if (faulty())
    float &other = reinterpret_cast<float &>(count); // violates: dcl.ref.incompatible.type
  return same;
}
