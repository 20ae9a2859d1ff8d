// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { return destroyed_shape()->corners; } // violates: lifetime.outside.pointer.member
