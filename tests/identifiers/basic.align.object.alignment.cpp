// RUN: %twins
int values[2];
int main() { return *opaque(reinterpret_cast<int *>(reinterpret_cast<char *>(values) + (faulty() ? 1 : 4))); } // violates: basic.align.object.alignment
