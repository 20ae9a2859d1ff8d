// only: observe
// A trap type checks each implicit change of sign, and one operation gives one report.
#include <stdio.h>
volatile int minus = -1, sink;
volatile short little = -9;
int main(void) {
  unsigned __ob_trap size = 100;
  int __ob_trap offset = minus;
  sink = size > minus;          // violates: overflow-behavior // says: -1 does not fit
  sink = (1 * little) / size;   // violates: overflow-behavior // says: -9 does not fit
  sink = size - 101;            // violates: overflow-behavior // says: 100 - 101
  offset &= 100u;               // violates: overflow-behavior // says: -1 does not fit
  unsigned __ob_trap all = -1;  // violates: overflow-behavior
  offset = all;                 // violates: overflow-behavior
  printf("%d %u\n", offset, (unsigned __ob_trap)minus); // stdout: -1 4294967295
}
