// Knows which local variables can be reached only by their names.
#pragma once

#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseMap.h"

namespace obcheck {

class Locals {
public:
  /// Looks at a function before anything in it is marked.
  void enter(const clang::Decl *Owner);

  /// Whether E names a local variable that is only ever read, assigned or stepped.
  bool isPrivate(const clang::Expr *E) const;

private:
  /// For each variable, how many of its mentions are none of those.
  llvm::DenseMap<const clang::VarDecl *, int> OtherMentions;
};

} // namespace obcheck
