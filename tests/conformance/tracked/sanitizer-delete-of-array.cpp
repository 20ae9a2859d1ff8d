// flags: -fsanitize=address -g -fuse-ld=lld
// only: observe enforce
// stops
volatile int closed;
struct File {
  ~File() { closed = 1; }
};
File *volatile files = new File[3];
int main() { delete files; } // violates: expr.delete.mismatch
