// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { delete destroyed_shape(); } // violates: lifetime.outside.pointer.delete
