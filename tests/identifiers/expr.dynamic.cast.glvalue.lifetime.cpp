// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { opaque(&dynamic_cast<Square &>(*no_shape())); } // violates: expr.dynamic.cast.glvalue.lifetime
