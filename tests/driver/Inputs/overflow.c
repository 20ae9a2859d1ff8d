int main(int argc, char **argv) {
  (void)argv;
  int max = 2147483646 + argc;
  return max + 1 > 0;
}
