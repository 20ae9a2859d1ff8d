// Marks arithmetic, shifts and conversions between numbers.
#pragma once

#include "Markers.h"
#include "llvm/ADT/DenseSet.h"
#include <optional>

namespace obcheck {

class Arithmetic {
public:
  explicit Arithmetic(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Marks E, whose operands are done, and returns what takes its place. Only an increment or a
  /// decrement needs another node.
  clang::Expr *mark(clang::Expr *E);

  /// Counts the operations whose operands are constant and may violate a check.
  size_t suspectConstants() const { return SuspectConstants; }

private:
  void markBinary(clang::BinaryOperator *E);
  void markFloatingCompound(clang::CompoundAssignOperator *E);
  clang::Expr *markStep(clang::UnaryOperator *E);
  void markCast(clang::CastExpr *E);
  void markAbsolute(clang::CallExpr *E);
  void markOperand(clang::Expr *E, clang::Stmt *&Operand, Facts Operation, clang::QualType Type);
  std::optional<Folding> foldingFor(const clang::Expr *E, Operator Op);
  Facts facts(Operator Op, clang::QualType Type) const;
  Integer integer(clang::QualType Type) const;

  Markers &Marks;
  clang::ASTContext &Context;
  /// Spares the evaluator from descending a long chain of operations once for each link.
  llvm::DenseSet<const clang::Expr *> NotConstant;
  size_t SuspectConstants = 0;
};

} // namespace obcheck
