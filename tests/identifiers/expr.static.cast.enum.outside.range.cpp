// RUN: %twins
int main() { enum Level { Low, High = 3 }; opaque(static_cast<Level>(3 + faulty())); } // violates: expr.static.cast.enum.outside.range
