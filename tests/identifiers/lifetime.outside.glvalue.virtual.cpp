// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { Shape &shape = *destroyed_shape(); Root &root = shape; opaque(&root); } // violates: lifetime.outside.glvalue.virtual
