// RUN: %twins
#include "Inputs/task.h"
Task answer() { if (!faulty()) co_return 0; }
int main() { answer().handle.resume(); }
