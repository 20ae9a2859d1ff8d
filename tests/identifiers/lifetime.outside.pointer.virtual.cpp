// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { opaque<Root *>(destroyed_shape()); } // violates: lifetime.outside.pointer.virtual
