// RUN: %twins -O1 -fsanitize=address
int main() { delete[] opaque(faulty() ? new int : new int[2]); } // violates: expr.delete.array.mismatch
