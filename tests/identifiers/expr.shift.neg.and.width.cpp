// RUN: %twins
int main() { opaque(1u << (31 + faulty())); } // violates: expr.shift.neg.and.width
