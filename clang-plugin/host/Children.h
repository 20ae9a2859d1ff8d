// Gives the place where a child hangs in the tree, so that it can be replaced. This relies on the
// order in which each class of node stores its children, and on an `Expr *` being a `Stmt *`.
#pragma once

#include "clang/AST/Expr.h"

namespace obcheck {

inline clang::Stmt *&operand(clang::Stmt *S, unsigned Index) {
  return *std::next(S->child_begin(), Index);
}

inline clang::Stmt *&lastOperand(clang::Stmt *S) {
  return operand(S, std::distance(S->child_begin(), S->child_end()) - 1);
}

inline clang::Stmt *&asChild(clang::Expr *&Stored) {
  return reinterpret_cast<clang::Stmt *&>(Stored);
}

inline clang::Stmt *&argument(clang::CallExpr *Call, unsigned Index) {
  return asChild(Call->getArgs()[Index]);
}

} // namespace obcheck
