// RUN: %twins
bool flag;
int main() {
  memset(&flag, faulty() ? 2 : 0, 1);
  return *opaque(&flag); // violates: conv.lval.valid.representation
}
