// flags: -std=c++14 -Wno-unsequenced
// C++11 orders the store of a prefix increment, but not that of a postfix one, nor arguments.
int add(int a, int b) { return a + b; }
volatile int sink;
int main() {
  int i = 0;
  i = ++i + 1;
  int list[] = {i++, i++};
  i = add(i++, list[0]);
  i = i++ + 1;          // violates: unsequenced
  sink = add(i++, i++); // violates: unsequenced
}
