// Small ways to get about in the tree.
#pragma once

#include "host/Children.h"
#include "clang/AST/Expr.h"

namespace obcheck {

/// Which operand of `p + i`, `i + p`, `p[i]` or `i[p]` is the pointer.
inline unsigned pointerSide(clang::Expr *E) {
  return llvm::cast<clang::Expr>(operand(E, 0))->getType()->isPointerType() ? 0 : 1;
}

/// The last factor of a floating product. A marker round the whole product would keep Clang from
/// contracting it with the sum that follows.
inline clang::Stmt *&lastFactor(clang::Stmt *&Operand) {
  using namespace clang;
  Expr *E = cast<Expr>(Operand)->IgnoreParens();
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  const auto *Unary = dyn_cast<UnaryOperator>(E);
  const auto *Cast = dyn_cast<CastExpr>(E);
  bool Descends = (Binary && Binary->getOpcode() == BO_Mul) ||
                  (Unary && (Unary->getOpcode() == UO_Minus || Unary->getOpcode() == UO_Plus)) ||
                  (Cast && Cast->getCastKind() == CK_NoOp);
  return Descends ? lastFactor(lastOperand(E)) : Operand;
}

/// The variable that E names, unless that is a reference.
inline const clang::VarDecl *namedVariable(const clang::Expr *E) {
  const auto *Name = llvm::dyn_cast<clang::DeclRefExpr>(E->IgnoreParens());
  const auto *Variable = Name ? llvm::dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
  return Variable && !Variable->getType()->isReferenceType() ? Variable : nullptr;
}

} // namespace obcheck
