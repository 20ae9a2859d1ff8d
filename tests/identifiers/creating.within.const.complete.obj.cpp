// RUN: %twins
#include <new>
const int limit = 1;
int count = 1;
int main() {
  if (faulty())
    new (const_cast<int *>(&limit)) int(2); // violates: creating.within.const.complete.obj
  else
    new (&count) int(2);
}
