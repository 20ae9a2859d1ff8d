#include <cstring>
#include <typeinfo>
struct Plain { void touch() {} };
struct Wide : Plain { int value; };
struct Shape { virtual ~Shape() {} } shape;
struct Circle : Shape {};
alignas(8) char buffer[32];
volatile int one = 1;
const void *volatile sink;
int main() {
  memcpy(buffer + one, (void *)&shape, sizeof shape);
  auto *moved = (Shape *)(buffer + one);
  sink = &typeid(*moved); // violates: alignment
  sink = dynamic_cast<void *>(moved); // violates: alignment
  ((Wide *)(buffer + one))->touch(); // violates: alignment
}
