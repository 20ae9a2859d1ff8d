// RUN: %twins
int zero(int) { return 0; }
int other(long) { return 0; }
int main() { return opaque(faulty() ? reinterpret_cast<int (*)(int)>(other) : zero)(1); } // violates: expr.call.different.type
