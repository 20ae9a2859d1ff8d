// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { opaque<Root *>(no_shape()); } // violates: conv.ptr.virtual.base
