// Knows which local variables can be reached only by their names.
#pragma once

#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"

namespace obcheck {

class Locals {
public:
  /// Looks at a function before anything in it is marked.
  void enter(const clang::Decl *Owner);

  /// Whether E names a local variable that is only ever read, assigned or stepped.
  bool isPrivate(const clang::Expr *E) const;
  /// The initialiser of the local variable that E names, if nothing can change the variable.
  const clang::Expr *onlyValueOf(const clang::Expr *E) const;
  /// Whether the function calls a destructor, or builds an object in storage that is already there.
  bool replacesObjects() const { return ReplacesObjects; }

private:
  /// For each variable, how many of its mentions are none of those.
  llvm::DenseMap<const clang::VarDecl *, int> OtherMentions;
  llvm::DenseSet<const clang::VarDecl *> Changed;
  bool ReplacesObjects = false;
};

} // namespace obcheck
