// RUN: %twins
#include "Inputs/task.h"
Task answer() { if (!faulty()) co_return 0; } // violates: stmt.return.coroutine.flow.off
int main() { answer().handle.resume(); }
