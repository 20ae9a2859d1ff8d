// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { return no_shape()->corners; } // violates: expr.ref.member.not.similar
