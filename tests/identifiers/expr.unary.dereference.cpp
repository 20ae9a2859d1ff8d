// RUN: %twins
int value;
int main() { return *opaque(faulty() ? nullptr : &value); } // violates: expr.unary.dereference
