// RUN: %twins
#include "Inputs/shapes.h"
int main() { opaque(static_cast<Square *>(no_square())); } // violates: expr.static.cast.downcast.wrong.derived.type
