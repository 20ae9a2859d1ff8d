// Finds the overflow behaviour of types, declarations and expressions.
//
// A behaviour is only sugar, which Sema drops or mixes up in arithmetic and in deduction, so it is
// worked out again from the declarations. That of a pointer, reference, array or function is that
// of the integer at its core, so `*p`, `a[i]` and `f()` simply pass it on.
#pragma once

#include "Rust.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseMap.h"

namespace obcheck {

/// What is left of a type without its pointers, references, arrays and functions.
clang::QualType coreOf(clang::QualType Type);

class Behaviours {
public:
  /// Until this is called every answer is None, at no cost.
  void startUsing() { InUse = true; }
  bool areInUse() const { return InUse; }

  Behaviour of(clang::QualType Type);
  Behaviour of(const clang::ValueDecl *D);
  Behaviour of(const clang::Expr *E) { return InUse && E ? remembered(E) : Behaviour::None; }

  /// The behaviour with which E computes. For `a += b` that need not be the one of its result.
  Behaviour ofOperation(const clang::BinaryOperator *E);
  Behaviour ofConversion(const clang::ImplicitCastExpr *E);

private:
  Behaviour remembered(const clang::Expr *E);
  Behaviour infer(const clang::Expr *E);
  Behaviour inferBinary(const clang::BinaryOperator *E);
  Behaviour inferDeduced(const clang::ValueDecl *D);

  bool InUse = false;
  llvm::DenseMap<const clang::Expr *, Behaviour> Expressions;
  llvm::DenseMap<const clang::ValueDecl *, Behaviour> Deduced;
};

} // namespace obcheck
