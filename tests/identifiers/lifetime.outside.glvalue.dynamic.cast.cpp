// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { Shape &shape = *destroyed_shape(); opaque(&dynamic_cast<Square &>(shape)); } // violates: lifetime.outside.glvalue.dynamic.cast
