// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
// since: 22
// An older AddressSanitizer gives such a block one usable byte.
volatile unsigned count = 0;
char *volatile letters;
int main() {
  letters = new char[count];
  *letters = 'a'; // violates: basic.stc.alloc.zero.dereference
  delete[] letters;
}
