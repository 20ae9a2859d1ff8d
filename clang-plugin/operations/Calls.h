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
  clang::Expr *markNoreturn(clang::CallExpr *E);
  void markMemberPointer(clang::BinaryOperator *E);
  clang::Stmt *markAssumptions(clang::AttributedStmt *S);
  clang::Expr *markAssumption(clang::Expr *Condition, clang::SourceLocation Place);

  Markers &Marks;
  clang::ASTContext &Context;
};

} // namespace obcheck
