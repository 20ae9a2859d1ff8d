// RUN: %twins %policy=objects=deferred
int main() { delete opaque(faulty() ? new int[2] : new int); } // violates: expr.delete.mismatch
