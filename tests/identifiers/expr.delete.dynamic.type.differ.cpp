// RUN: %twins
struct Base { virtual void run() {} };
struct Derived : Base {};
int main() { delete opaque(faulty() ? new Derived : new Base); } // violates: expr.delete.dynamic.type.differ
