// RUN: %twins -O2
int first[4], second[4];
long distance(int *from, int *to) { return to - from; } // violates: expr.add.sub.diff.pointers
int main() { opaque(faulty() ? distance(first, second) : distance(first, first + 4)); }
