// RUN: %twins
int main() { opaque(1u << (31 + faulty())); }
