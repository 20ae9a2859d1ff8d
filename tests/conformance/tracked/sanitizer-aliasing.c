// flags: -fsanitize=type -g -fuse-ld=lld
// since: 20
// only: observe enforce
// stops
long total = 1;
void *volatile anything = &total;
int main(void) {
  total = 2;
  *(double *)anything = 0.5; // violates: expr.basic.lvalue.strict.aliasing.violation
}
