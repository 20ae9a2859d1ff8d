// Marks arithmetic, shifts and conversions between numbers.
#pragma once

#include "markers/Markers.h"
#include "operations/Idioms.h"
#include "operations/Stores.h"
#include "source/Behaviours.h"
#include "llvm/ADT/DenseSet.h"
#include <optional>

namespace obcheck {

class Arithmetic {
public:
  Arithmetic(Markers &Marks, Behaviours &Types)
      : Marks(Marks), Types(Types), Context(Marks.context()), Accepted(Marks),
        TheStores(Marks, Types, Accepted) {}

  /// Finds the unsigned wrapping in S that is plainly meant, before its operands are walked.
  void noteIdioms(const clang::Stmt *S);
  /// Size is the size of a variable-length array, so no other node can take its place.
  void noteArraySize(const clang::Expr *Size) { ArraySizes.insert(Size); }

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
  void markOperand(clang::Expr *E, clang::Stmt *&Operand, const AnyOperation &What,
                   clang::QualType Type, Behaviour Overflow = Behaviour::None);
  std::optional<Folding> foldingFor(const clang::Expr *E, Behaviour Overflow);
  Computation computation(const clang::Expr *E, clang::QualType Type, Behaviour Overflow,
                          const std::optional<NarrowStore> &Store = {}) const;

  Markers &Marks;
  Behaviours &Types;
  clang::ASTContext &Context;
  Idioms Accepted;
  Stores TheStores;
  llvm::DenseSet<const clang::Expr *> ArraySizes;
  /// Spares the evaluator from descending a long chain of operations once for each link.
  llvm::DenseSet<const clang::Expr *> NotConstant;
  size_t SuspectConstants = 0;
};

} // namespace obcheck
