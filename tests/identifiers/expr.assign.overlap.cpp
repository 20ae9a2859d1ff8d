// RUN: %twins
struct Pair { int first, second; } pairs[2];
int main() { pairs[0] = *opaque(faulty() ? reinterpret_cast<Pair *>(&pairs[0].second) : &pairs[1]); } // violates: expr.assign.overlap
