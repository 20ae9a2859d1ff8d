// Marks loads of bool and enum, assignments that may overlap, and the sizes of arrays.
#pragma once

#include "markers/Markers.h"
#include "operations/Locals.h"

namespace obcheck {

class Values {
public:
  Values(Markers &Marks, const Locals &TheLocals)
      : Marks(Marks), TheLocals(TheLocals), Context(Marks.context()) {}

  /// Marks S, whose operands are done, and returns what takes its place.
  clang::Stmt *mark(clang::Stmt *S);

  /// Marks the `bool` that S both reads and writes, if any.
  void markUpdate(clang::Stmt *S);
  /// Marks the sizes of the arrays among the parameters of a function whose body is done.
  void markParameters(clang::FunctionDecl *Function);

private:
  clang::Expr *markLoad(clang::CastExpr *E);
  std::optional<OnInteger> loadOf(const clang::Expr *Object) const;
  void markAssignment(clang::Expr *E, const clang::Expr *Target, clang::Stmt *&Source);
  void markDeclarations(clang::DeclStmt *S);
  clang::Expr *afterArraySizes(clang::QualType Type, clang::Expr *Value);
  llvm::SmallVector<clang::Expr *, 2> markArraySizes(clang::QualType Type);

  Markers &Marks;
  const Locals &TheLocals;
  clang::ASTContext &Context;
};

/// The smallest bit-field that holds every enumerator, or none if the enum holds any value.
std::optional<Integer> valuesOf(clang::QualType Type, const clang::ASTContext &Context);

} // namespace obcheck
