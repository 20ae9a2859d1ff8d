// RUN: %twins -O1 -fsanitize=address
int main() {
  int *block = opaque(new int[faulty() ? 0 : 1]);
  *opaque(block) = 0; // violates: basic.stc.alloc.zero.dereference
  delete[] block;
}
