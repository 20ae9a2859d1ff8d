// policy: float-divide-by-zero=deferred,float-cast-overflow=ignore
volatile double zero;
volatile int sink;
int main(void) {
  int share = 1;
  share /= zero; // violates: float-divide-by-zero
  sink = share;
}
