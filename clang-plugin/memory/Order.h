// Finds the uses that a constructor or a destructor makes of parts that do not exist.
#pragma once

#include "memory/LateMarkers.h"
#include "memory/Reads.h"

namespace obcheck {

class Order {
public:
  Order(Markers &Marks, LateMarkers &Late, Reads &TheReads)
      : Marks(Marks), Late(Late), TheReads(TheReads), Context(Marks.context()) {}

  /// What follows is this initialiser of the current constructor.
  void beginInitialiser(const clang::CXXCtorInitializer *Initialiser);
  /// Returns what takes the place of the initialiser's value.
  clang::Expr *endInitialiser(clang::Expr *Value);
  /// Looks at S before its operands are marked.
  void note(clang::Stmt *S);
  /// Says that the walk has left S.
  void leave(const clang::Stmt *S);

private:
  void noteMember(clang::MemberExpr *E);
  void noteConversion(clang::CastExpr *E);
  void noteUseOfWhole(clang::Stmt *&Operand, clang::SourceLocation Place);
  void noteSelfBinding(clang::DeclStmt *S);
  void await(clang::Stmt *&Operand, const clang::FieldDecl *Member);
  bool isThis(const clang::Expr *E) const;
  const clang::FieldDecl *ownMember(const clang::Expr *E) const;
  bool isUnbuilt(const clang::FieldDecl *Member) const;

  Markers &Marks;
  LateMarkers &Late;
  Reads &TheReads;
  clang::ASTContext &Context;
  /// The initialiser that is running, and those that come after it.
  llvm::ArrayRef<clang::CXXCtorInitializer *> Pending;
  llvm::DenseSet<const clang::FieldDecl *> Awaited;
  llvm::DenseSet<const clang::Expr *> AddressTaken, OnlyNamesMember;
  /// The handler of the function-try-block that the walk is in.
  const clang::Stmt *Handler = nullptr;
};

} // namespace obcheck
