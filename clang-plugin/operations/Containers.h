// Marks the calls of members of the C++ library that have a precondition.
#pragma once

#include "library/Members.h"

namespace obcheck {

/// Returns what takes the place of E, whose operands are done and have all their markers:
///
///     object, arguments, mark(N, argument, object.size()), object.member(arguments)
///
/// The size is read last, because an argument may change it.
clang::Expr *markPreconditions(Markers &Marks, Members &Library, clang::Expr *E);

/// Marks `p->member` on a smart pointer, if no use of the member has marked it. It must see the
/// operand as it was written.
void markSmartArrow(Markers &Marks, clang::Stmt *S);

} // namespace obcheck
