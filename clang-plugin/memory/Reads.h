// Marks the reads of scalars that may meet a token.
#pragma once

#include "memory/LateMarkers.h"
#include "operations/Locals.h"

namespace obcheck {

class Reads {
public:
  Reads(Markers &Marks, LateMarkers &Late, const Locals &TheLocals)
      : Marks(Marks), Late(Late), TheLocals(TheLocals), Context(Marks.context()) {}

  /// Looks at S before its operands are marked. IsOperand is false for a whole expression.
  void note(clang::Stmt *S, bool IsOperand);
  /// Marks the scalar that S both reads and writes, if any. Its operands are done.
  void markUpdate(clang::Stmt *S);
  /// Another check reports each read of this object.
  void excuse(const clang::Expr *Object) { Excused.insert(Object); }

private:
  std::optional<ScalarRead> describe(const clang::Expr *Object) const;
  void noteMerged(const clang::Expr *Value, unsigned Depth = 0);

  Markers &Marks;
  LateMarkers &Late;
  const Locals &TheLocals;
  clang::ASTContext &Context;
  /// The casts whose value is thrown away, merged with other bits, or moved about by a library.
  llvm::DenseSet<const clang::Expr *> Unused, Merged;
  /// The casts whose value is a number that a library's class gives to its user, such as a size.
  llvm::DenseSet<const clang::Expr *> Answers;
  llvm::DenseSet<const clang::Expr *> Excused;
  llvm::DenseMap<const clang::Stmt *, ScalarRead> Updates;
};

} // namespace obcheck
