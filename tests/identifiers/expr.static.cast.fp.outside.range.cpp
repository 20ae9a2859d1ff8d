// RUN: %twins %policy=floating-point=deferred
int main() { opaque(static_cast<float>(opaque(faulty() ? 1e39 : 1e38))); } // violates: expr.static.cast.fp.outside.range
