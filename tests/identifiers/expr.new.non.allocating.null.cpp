// RUN: %twins
#include <new>
int slot;
int main() { new (opaque<void *>(faulty() ? nullptr : &slot)) int(1); } // violates: expr.new.non.allocating.null
