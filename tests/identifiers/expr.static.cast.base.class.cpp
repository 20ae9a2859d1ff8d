// RUN: %twins
#include "Inputs/shapes.h"
int main() { opaque(&static_cast<Square &>(*no_square())); }
