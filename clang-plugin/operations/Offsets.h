// Marks pointer arithmetic: for the bounds of arrays, overflow and differences.
#pragma once

#include "markers/Markers.h"
#include "operations/Uses.h"

namespace obcheck {

class Offsets {
public:
  Offsets(Markers &Marks, const Uses &TheUses)
      : Marks(Marks), TheUses(TheUses), Context(Marks.context()) {}

  /// Marks E, whose operands are done, and returns what takes its place.
  clang::Expr *mark(clang::Expr *E);

private:
  void markOffset(clang::Expr *E, bool Subtracts, clang::SourceLocation Place);
  clang::Expr *markStep(clang::UnaryOperator *E);
  bool markIndex(clang::Expr *E, bool Subtracts, const PointerOffset &Offset,
                 clang::SourceLocation Place);
  bool mayLieOutside(clang::Expr *Array) const;
  PointerOffset offsetIn(clang::QualType Pointer, bool Subtracts) const;
  void markLane(clang::ArraySubscriptExpr *E);

  Markers &Marks;
  const Uses &TheUses;
  clang::ASTContext &Context;
  /// The offsets that no check of bounds keeps within an array.
  llvm::DenseSet<const clang::Expr *> Unbounded;
};

} // namespace obcheck
