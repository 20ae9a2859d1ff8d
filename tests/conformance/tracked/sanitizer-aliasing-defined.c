// flags: -fsanitize=type -g -fuse-ld=lld
// since: 20
// only: enforce
long total = 1;
void *volatile anything = &total;
int main(void) {
  total = 2;
  *(unsigned long *)anything = 3;
  return *(unsigned char *)anything > 3;
}
