// Marks what calls, builtins and assumptions promise about their operands.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

class Calls {
public:
  explicit Calls(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Marks S, whose operands are done, and returns what takes its place.
  clang::Stmt *mark(clang::Stmt *S);

private:
  clang::Expr *markBuiltin(clang::CallExpr *E);
  void markArguments(const clang::Decl *Callee, llvm::MutableArrayRef<clang::Expr *> Arguments,
                     unsigned First);
  void markMemberPointer(clang::BinaryOperator *E);
  clang::Stmt *markAssumptions(clang::AttributedStmt *S);
  clang::Expr *markAssumption(clang::Expr *Condition, clang::SourceLocation Place);

  Markers &Marks;
  clang::ASTContext &Context;
};

/// Marks a pointer that is declared never to be null.
void markNonNull(Markers &Marks, clang::Stmt *&Pointer, const OnPointer &What,
                 clang::SourceLocation Place);

} // namespace obcheck
