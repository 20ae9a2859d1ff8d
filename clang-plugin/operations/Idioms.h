// Finds the wrapping that is plainly meant, which the checks on request accept.
#pragma once

#include "markers/Markers.h"
#include "llvm/ADT/DenseSet.h"

namespace obcheck {

class Idioms {
public:
  explicit Idioms(Markers &Marks) : Marks(Marks) {}

  /// Looks at S before its operands are walked.
  void note(const clang::Stmt *S);
  /// Accepts the conversions in the constant initialisers of the aggregates that S declares.
  void noteTables(const clang::DeclStmt *S);

  /// Whether the operation E, at Place, is an idiom or stands in a system header.
  bool isMeant(const clang::Expr *E, clang::SourceLocation Place) const {
    return Meant.contains(E) || Marks.isInSystemCode(Place);
  }
  static bool isMinusOne(const clang::Expr *E);

private:
  void noteCountdown(const clang::Expr *Condition);

  Markers &Marks;
  llvm::DenseSet<const clang::Expr *> Meant;
};

} // namespace obcheck
