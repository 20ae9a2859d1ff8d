// RUN: %twins %policy=objects=deferred
volatile int flag;
int main() {
  int *plain = const_cast<int *>(&flag);
  if (!faulty())
    return *const_cast<volatile int *>(plain);
  return *plain; // violates: dcl.type.cv.access.volatile
}
