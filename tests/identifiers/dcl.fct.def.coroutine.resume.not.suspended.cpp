// RUN: %twins
#include "Inputs/task.h"
std::coroutine_handle<> first, second;
Task inner() { co_return 0; }
Task outer() { (faulty() ? first : second).resume(); co_return 0; } // violates: dcl.fct.def.coroutine.resume.not.suspended
int main() {
  first = outer().handle, second = inner().handle;
  first.resume();
}
