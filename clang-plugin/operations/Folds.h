// Keeps CodeGen from computing a value at compile time where that would pass over a violation.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Whether the constant evaluator finds a value for E, though that takes undefined behaviour.
bool foldsAcrossViolation(const clang::Expr *E, clang::ASTContext &Context);

/// Whether Clang would bind the reference to a constant address that may be null or misaligned.
bool foldsAcrossBinding(const clang::VarDecl *Reference, clang::ASTContext &Context);

/// Returns what takes the place of S, whose operands are done.
clang::Stmt *preventHarmfulFolding(Markers &Marks, clang::Stmt *S);

} // namespace obcheck
