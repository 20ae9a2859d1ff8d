volatile int zero;
void *volatile sink;
int main(void) {
  __typeof__(char[zero]) bytes; // violates: vla-bound
  sink = bytes;
}
