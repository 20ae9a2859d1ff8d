// RUN: %twins
int main() { opaque((-2147483647 - faulty()) / opaque(-1)); } // violates: expr.mul.representable.type.result
