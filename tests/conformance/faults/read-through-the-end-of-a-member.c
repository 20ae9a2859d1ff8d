// The end may be formed and compared, and the elements before it read. Only a read of the end is wrong.
// stops
struct pair { int first[4]; int second; } pair;
volatile int four = 4, sink;
int main(void) {
  int *end = &pair.first[four];
  sink = end[-1] + *(end - 2) + (end != pair.first);
  int *last = pair.first + (four - 1);
  sink = *last;
  sink = *end; // violates: array-bounds
}
