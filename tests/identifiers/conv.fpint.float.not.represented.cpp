// RUN: %twins
int main() { opaque<int>(opaque(faulty() ? 2147483648.0 : 2147483647.5)); } // violates: conv.fpint.float.not.represented
