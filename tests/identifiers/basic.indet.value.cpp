// RUN: %twins
int main() {
  int result;
  if (!faulty())
    result = 0;
  return result; // violates: basic.indet.value
}
