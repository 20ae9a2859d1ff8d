struct flags { int low : 3, high : 9; };
struct flags all[4];
_Atomic int counts[4];
volatile int four = 4, sink;
int main(void) {
  sink = (&all[0])[four].high; // violates: object-size
  sink = (&counts[0])[four]; // violates: object-size
}
