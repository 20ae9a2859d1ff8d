// These objects lie in writable memory, so the program goes on.
#include <cstdio>
#include <new>
volatile int one = 1;
struct Point { int x = one, list[2] = {}; };
const Point origin;
int main() {
  const int local = one;
  const Point point;
  const_cast<int &>(local) = 2;            // violates: dcl.type.cv.modify.const.obj
  ++*const_cast<int *>(&point.x);          // violates: dcl.type.cv.modify.const.obj
  ((int *)point.list)[one] = 2;            // violates: dcl.type.cv.modify.const.obj
  int *escaped = const_cast<int *>(&origin.x);
  *escaped += 2;                           // violates: dcl.type.cv.modify.const.obj
  const_cast<Point &>(origin) = Point();   // violates: dcl.type.cv.modify.const.obj
  new (const_cast<Point *>(&origin)) Point; // violates: creating.within.const.complete.obj
  struct { const int key; int value; } entry = {one, 1};
  const_cast<int &>(entry.key) = 2;        // violates: dcl.type.cv.modify.const.obj
  ++*(int *)&entry.key;                    // violates: dcl.type.cv.modify.const.obj
  entry.value = 2;
  std::puts("done"); // stdout: done
}
