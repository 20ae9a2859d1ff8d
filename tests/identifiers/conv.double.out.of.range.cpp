// RUN: %twins %policy=floating-point=deferred
int main() { opaque<float>(opaque(faulty() ? 1e39 : 1e38)); } // violates: conv.double.out.of.range
