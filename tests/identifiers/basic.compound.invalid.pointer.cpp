// RUN: %twins %policy=objects=deferred
int main() {
  long *count = new long(0);
  if (faulty())
    delete count;
  return *opaque(count); // violates: basic.compound.invalid.pointer
}
