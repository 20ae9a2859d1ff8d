// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
volatile unsigned count = 0;
char *volatile letters;
int main() {
  letters = new char[count];
  *letters = 'a'; // violates: basic.stc.alloc.zero.dereference
  delete[] letters;
}
