// Marks the expressions that name an object: a variable that may have no value yet, a const
// object whose address gets out, and a reference or `this` that is written through.
#pragma once

#include "markers/Markers.h"
#include "operations/Uses.h"

namespace obcheck {

class Names {
public:
  Names(Markers &Marks, const Uses &TheUses)
      : Marks(Marks), TheUses(TheUses), Context(Marks.context()) {}

  /// Looks at S before its operands are walked.
  void note(const clang::Stmt *S);

  /// The variable's initialiser is walked between these.
  void beginDeclaration(clang::VarDecl *Variable);
  void endDeclaration(clang::VarDecl *Variable);

  /// Returns what takes the place of E. Until `finish` that is only E in parentheses, so the other
  /// checks still see which variable an operand is.
  clang::Expr *mark(clang::Expr *E);
  void finish();

private:
  struct Pending {
    clang::ParenExpr *Place;
    MarkID Mark;
  };

  void noteBlock(const clang::CompoundStmt *Block);
  void noteCast(const clang::CastExpr *Cast);
  bool readsUnsetVariable(const clang::Expr *E) const;
  bool exposesConstObject(const clang::Expr *E) const;
  bool mayWriteConstObject(const clang::Expr *E) const;

  Markers &Marks;
  const Uses &TheUses;
  clang::ASTContext &Context;
  llvm::SmallVector<Pending> Waiting;
  llvm::DenseSet<const clang::VarDecl *> MayBeUnset;
  /// Variables whose declaration a jump may skip.
  llvm::DenseSet<const clang::Decl *> Skippable;
  /// Reads that only silence a warning, and reads whose value is converted.
  llvm::DenseSet<const clang::Expr *> Discarded, Converted;
  /// Const members that are written to.
  llvm::DenseSet<const clang::Expr *> WrittenMembers;
  bool HasDroppedConst = false;
};

} // namespace obcheck
