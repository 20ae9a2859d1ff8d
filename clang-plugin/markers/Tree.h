// Small ways to get about in the tree.
#pragma once

#include "host/Children.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/Expr.h"
#include "clang/Basic/SourceManager.h"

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

/// Whether D is part of the C++ library: it stands in a system header, and in `std` or a reserved
/// namespace.
inline bool isOfCxxLibrary(const clang::Decl *D) {
  const clang::NamespaceDecl *Outermost = nullptr;
  for (const clang::DeclContext *Scope = D->getDeclContext(); Scope; Scope = Scope->getParent())
    if (const auto *Namespace = llvm::dyn_cast<clang::NamespaceDecl>(Scope))
      Outermost = Namespace;
  return Outermost && (Outermost->getName() == "std" || Outermost->getName().starts_with("__")) &&
         D->getASTContext().getSourceManager().isInSystemHeader(D->getLocation());
}

/// Callee may also be the variable or the member that holds a function pointer or a block.
inline bool hasNonNullAttribute(const clang::Decl *Callee, unsigned Parameter) {
  using namespace clang;
  const auto *Function = dyn_cast<FunctionDecl>(Callee);
  auto Covers = [=](const NonNullAttr *Attribute) { return Attribute->isNonNull(Parameter); };
  return llvm::any_of(Callee->specific_attrs<NonNullAttr>(), Covers) ||
         (Function && Parameter < Function->getNumParams() &&
          Function->getParamDecl(Parameter)->hasAttr<NonNullAttr>());
}

/// The variable that E names, unless that is a reference.
inline const clang::VarDecl *namedVariable(const clang::Expr *E) {
  const auto *Name = llvm::dyn_cast<clang::DeclRefExpr>(E->IgnoreParens());
  const auto *Variable = Name ? llvm::dyn_cast<clang::VarDecl>(Name->getDecl()) : nullptr;
  return Variable && !Variable->getType()->isReferenceType() ? Variable : nullptr;
}

} // namespace obcheck
