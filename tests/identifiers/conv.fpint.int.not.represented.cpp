// RUN: %twins %policy=floating-point=deferred
int main() { opaque<_Float16>(opaque(faulty() ? 65520 : 65504)); } // violates: conv.fpint.int.not.represented
