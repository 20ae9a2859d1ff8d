// RUN: %twins
int main() { opaque(1 / (1 - faulty())); } // violates: expr.mul.div.by.zero
