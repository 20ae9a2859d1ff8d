// Marks what calls, builtins and assumptions promise about their operands.
#pragma once

#include "markers/Markers.h"
#include "operations/Uses.h"

namespace obcheck {

class Calls {
public:
  Calls(Markers &Marks, const Uses &TheUses)
      : Marks(Marks), TheUses(TheUses), Context(Marks.context()) {}

  /// Marks S, whose operands are done, and returns what takes its place.
  clang::Stmt *mark(clang::Stmt *S);

private:
  clang::Expr *markBuiltin(clang::CallExpr *E);
  void markArguments(const clang::Decl *Callee, llvm::MutableArrayRef<clang::Expr *> Arguments,
                     unsigned First);
  void markPlacement(clang::CXXNewExpr *E);
  void markMemberPointer(clang::BinaryOperator *E);
  clang::Stmt *markAssumptions(clang::AttributedStmt *S);
  clang::Expr *markAssumption(clang::Expr *Condition, clang::SourceLocation Place);

  Markers &Marks;
  const Uses &TheUses;
  clang::ASTContext &Context;
};

/// Marks a pointer that is declared never to be null.
void markNonNull(Markers &Marks, clang::Stmt *&Pointer, const OnPointer &What,
                 clang::SourceLocation Place);

} // namespace obcheck
