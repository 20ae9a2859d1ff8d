// RUN: %twins
struct Base { virtual ~Base() {} };
struct Derived : Base {};
int main() { delete[] opaque(faulty() ? new Derived[2] : new Base[2]); } // violates: expr.delete.dynamic.array.dynamic.type.differ
