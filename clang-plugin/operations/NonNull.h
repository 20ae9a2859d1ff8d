// Marks the pointers that an attribute or `_Nonnull` declares never to be null.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Whether the type is a `_Nonnull` pointer of any kind.
bool isNonNullType(clang::QualType Type);

/// Type is the one to name in a report, if that is not the pointer's.
void markNonNull(Markers &Marks, clang::Stmt *&Pointer, const NeverNull &What,
                 clang::SourceLocation Place, clang::QualType Type = {});

/// Marks a pointer of any kind through its conversion to `bool`.
void markAsBool(Markers &Marks, clang::Stmt *&Pointer, const OnInteger &What,
                clang::SourceLocation Place, clang::QualType Type);

/// Marks the arguments of S and the values that it stores. Its operands are done.
void markNonNullOperands(Markers &Marks, clang::Stmt *S);

/// Marks the value with which an object of this type is initialised.
void markInitialValue(Markers &Marks, clang::Stmt *&Value, clang::QualType Type);

} // namespace obcheck
