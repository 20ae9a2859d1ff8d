// RUN: %twins %policy=deferred
void *operator new(size_t size) { return faulty() ? nullptr : malloc(size); } // violates: basic.stc.alloc.dealloc.constraint
int main() { opaque(operator new(4)); }
