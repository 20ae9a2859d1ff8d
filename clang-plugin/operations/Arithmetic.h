// Marks arithmetic, shifts and conversions between numbers.
#pragma once

#include "markers/Markers.h"
#include "source/Behaviours.h"
#include "llvm/ADT/DenseSet.h"
#include <optional>

namespace obcheck {

class Arithmetic {
public:
  Arithmetic(Markers &Marks, Behaviours &Types)
      : Marks(Marks), Types(Types), Context(Marks.context()),
        ChecksConversions(Marks.mayCover(Fault::ImplicitConversion)) {}

  /// Finds the unsigned wrapping in S that is plainly meant, before its operands are walked.
  void noteIdioms(const clang::Stmt *S);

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
  void markNarrowing(clang::ImplicitCastExpr *E);
  void markAssignment(clang::BinaryOperator *E);
  void leaveOtherType(clang::BinaryOperator *E);
  void markStoredValue(clang::Stmt *&Value, Behaviour Overflow,
                       const std::optional<NarrowStore> &Store, clang::SourceLocation Place);
  std::optional<NarrowStore> storeOf(clang::QualType Source, Behaviour Overflow,
                                     clang::QualType Target, const clang::FieldDecl *BitField);
  void markAbsolute(clang::CallExpr *E);
  void markOperand(clang::Expr *E, clang::Stmt *&Operand, const AnyOperation &What,
                   clang::QualType Type, Behaviour Overflow = Behaviour::None);
  std::optional<Folding> foldingFor(const clang::Expr *E, Behaviour Overflow);
  Computation computation(const clang::Expr *E, clang::QualType Type, Behaviour Overflow,
                          const std::optional<NarrowStore> &Store = {}) const;
  bool isConstant(const clang::Expr *E) const;
  void noteCountdown(const clang::Expr *Condition);

  Markers &Marks;
  Behaviours &Types;
  clang::ASTContext &Context;
  bool ChecksConversions;
  /// The operations whose unsigned wrapping is an idiom.
  llvm::DenseSet<const clang::Expr *> Meant;
  /// Spares the evaluator from descending a long chain of operations once for each link.
  llvm::DenseSet<const clang::Expr *> NotConstant;
  size_t SuspectConstants = 0;
};

} // namespace obcheck
