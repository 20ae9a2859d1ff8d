// Marks implicit conversions between integers, and describes where a result is stored.
#pragma once

#include "markers/Markers.h"
#include "operations/Idioms.h"
#include "source/Behaviours.h"
#include "llvm/ADT/DenseSet.h"
#include <optional>

namespace obcheck {

class Stores {
public:
  Stores(Markers &Marks, Behaviours &Types, Idioms &Accepted);

  /// Looks at S before its operands are walked.
  void note(const clang::Stmt *S);

  /// Each of these returns whether it has marked a constant that violates a check.
  bool markConversion(clang::ImplicitCastExpr *E);
  bool markAssignment(clang::BinaryOperator *E);

  /// Where a result goes, if that could change it and the change may be checked.
  std::optional<NarrowStore> describe(clang::QualType Source, Behaviour Overflow,
                                      clang::QualType Target, const clang::FieldDecl *Field,
                                      clang::SourceLocation Place);

private:
  bool markValue(const clang::Expr *E, clang::Stmt *&Value, Behaviour Overflow,
                 const clang::FieldDecl *Field, clang::SourceLocation Place);

  Markers &Marks;
  Behaviours &Types;
  Idioms &Accepted;
  bool ChecksPlainTypes;
  /// The conversions whose result is assigned to a bit-field. The assignment answers for them.
  llvm::DenseSet<const clang::Expr *> IntoBitFields;
  /// The behaviour of the operation for which an operand is converted. Sema's common type may have
  /// lost it.
  llvm::DenseMap<const clang::Expr *, Behaviour> OfOperations;
};

} // namespace obcheck
