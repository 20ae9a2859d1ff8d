// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
volatile unsigned count = 0;
char *volatile letters;
int main() {
  letters = new char[count];
  for (unsigned at = 0; at < count; at++) letters[at] = 'a';
  delete[] letters;
}
