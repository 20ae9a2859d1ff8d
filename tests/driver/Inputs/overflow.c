int main(int argc, char **argv) {
  (void)argv;
  int max = 2147483646 + argc;
  return max + 1 > 0; /* violates: signed-integer-overflow */ /* column: 14 */ /* says: (observe): 2147483647 + 1 does not fit in 'int' */
}
