// Marks floating-point arithmetic, and conversions to a floating type.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Marks E, whose operands are done. Returns whether it is a constant that overflows or is invalid.
bool markFloating(Markers &Marks, clang::Expr *E);

} // namespace obcheck
