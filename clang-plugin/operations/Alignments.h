// Marks the pointers whose alignment is promised, and the storage of each `new`.
#pragma once

#include "markers/Markers.h"
#include "clang/AST/ExprCXX.h"

namespace obcheck {

/// The alignment that Clang takes for granted in a pointer to this type. Zero if it takes none.
uint32_t alignmentOf(clang::QualType Pointee, const clang::ASTContext &Context);

/// Marks S, whose operands are done, and returns what takes its place.
clang::Stmt *markAlignments(Markers &Marks, clang::Stmt *S);

} // namespace obcheck
