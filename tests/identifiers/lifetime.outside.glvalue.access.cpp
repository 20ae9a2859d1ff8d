// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { Shape &shape = *destroyed_shape(); return shape.corners; } // violates: lifetime.outside.glvalue.access
