// Copies of a packed member are made as bytes, and bind no reference.
// stdout: 3 4
#include <cstdio>
struct Point { int x, y; };
struct __attribute__((packed)) Record { char tag; Point point; int value; };
alignas(16) Record record = {0, {1, 2}, 4};
int main() {
  Point copy = record.point;
  record.point = copy;
  copy = record.point;
  printf("%d %d\n", copy.x + copy.y, record.value);
}
