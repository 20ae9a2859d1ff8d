// RUN: %twins
int main() { opaque(2147483647 + faulty()); } // violates: expr.expr.eval
