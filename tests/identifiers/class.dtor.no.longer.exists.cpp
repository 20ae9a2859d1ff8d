// RUN: %twins %policy=vptr=deferred
#include "Inputs/shapes.h"
int main() { destroyed_shape()->~Shape(); } // violates: class.dtor.no.longer.exists
