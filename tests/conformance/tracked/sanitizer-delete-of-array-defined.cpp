// flags: -fsanitize=address -g -fuse-ld=lld
// only: enforce
volatile int closed;
struct File {
  ~File() { closed = 1; }
};
File *volatile files = new File[3];
int main() { delete[] files; }
