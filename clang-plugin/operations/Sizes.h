// Says how large an array is, where its type alone does not.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Whether the program may have allocated more elements than the array's type shows.
bool isFlexible(const clang::Expr *Array, const clang::ASTContext &Context);

/// A size that an attribute gives.
struct DeclaredSize {
  /// It can be evaluated without harm. It is null if there is no such size.
  clang::Expr *Value = nullptr;
  /// Otherwise it counts elements.
  bool IsInBytes = false;
  /// It comes from `pass_object_size`.
  bool IsPassed = false;
};

/// For a glvalue that is an array or holds a pointer.
DeclaredSize declaredSize(Markers &Marks, clang::Expr *Buffer);

/// The size of what a pointer or an array is made of. It is 1 for a type without a size.
uint64_t elementSize(clang::QualType Buffer, const clang::ASTContext &Context);

clang::Expr *withoutPointerMarkers(clang::Expr *E);

} // namespace obcheck
