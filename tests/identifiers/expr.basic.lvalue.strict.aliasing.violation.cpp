// RUN: %twins -O1 -fsanitize=type
float real;
int whole;
int main() { return *opaque(faulty() ? reinterpret_cast<int *>(&real) : &whole); } // violates: expr.basic.lvalue.strict.aliasing.violation
