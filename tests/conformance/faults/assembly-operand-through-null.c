// stops
int *volatile nothing;
int main(void) {
  int *p = nothing;
  __asm__ volatile("" : "+r"(*p)); // violates: null
}
