// RUN: %twins
int main() {
  const int limit = opaque(1);
  int count = 1;
  const int &view = count;
  if (faulty())
    const_cast<int &>(limit) = 2; // violates: dcl.type.cv.modify.const.obj
  else
    const_cast<int &>(view) = 2;
}
