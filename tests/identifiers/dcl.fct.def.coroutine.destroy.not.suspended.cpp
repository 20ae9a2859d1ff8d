// RUN: %twins
#include "Inputs/task.h"
std::coroutine_handle<> first, second;
Task inner() { co_return 0; }
Task outer() { (faulty() ? first : second).destroy(); co_return 0; }
int main() {
  first = outer().handle, second = inner().handle;
  first.resume();
}
