// RUN: %twins -O1 -fsanitize=address
int main() { delete opaque(faulty() ? new int[2] : new int); } // violates: expr.delete.mismatch
