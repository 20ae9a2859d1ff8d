// Marks the operations on integers with several parts that can fail: vectors and complex integers.
// Their sums and products wrap.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Marks E, which computes with Operator in Type and whose operands are done. Returns whether its
/// right side is a constant that may violate a check.
bool markLanes(Markers &Marks, clang::BinaryOperator *E, clang::BinaryOperatorKind Operator,
               clang::QualType Type);

} // namespace obcheck
