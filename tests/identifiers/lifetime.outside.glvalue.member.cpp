// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { Shape &shape = *destroyed_shape(); return shape.sides(); } // violates: lifetime.outside.glvalue.member
