// RUN: %twins %policy=floating-point=deferred
int main() { opaque(static_cast<float>(opaque(faulty() ? 1e39 : 1e38))); }
