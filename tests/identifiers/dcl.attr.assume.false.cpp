// RUN: %twins
int main() { int size = faulty() ? 0 : 1; [[assume(size > 0)]]; } // violates: dcl.attr.assume.false
