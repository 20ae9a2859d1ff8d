// RUN: %twins %policy=objects=deferred
int main() { delete[] opaque(faulty() ? new int : new int[2]); } // violates: expr.delete.array.mismatch
