// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { opaque(dynamic_cast<Square *>(destroyed_shape())); } // violates: lifetime.outside.pointer.dynamic.cast
