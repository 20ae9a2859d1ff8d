#include <obcheck.h>
#include <string>

extern "C" int twice(int);

int main(int count, char **) {
  twice(std::stoi("2000000000"));
  return 0 * (1 << (count + 40)); // violates: shift-exponent // column: 17 // says: (observe): shift count 41
}
