// The name of the array's type holds the increment.
// flags: -w
// stdout: 6
#include <cstdio>
typedef _BitInt(37) Count;
Count count = 5;
int main() {
  typedef char Bytes[((++count))];
  printf("%zu\n", sizeof(Bytes));
}
