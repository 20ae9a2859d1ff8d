// Marks the ways in which a function must not end.
#pragma once

#include "markers/Markers.h"
#include "clang/AST/Mangle.h"
#include "llvm/ADT/DenseSet.h"

namespace obcheck {

class Exits {
public:
  explicit Exits(Markers &Marks) : Marks(Marks), Context(Marks.context()) {}

  /// Looks at S before its operands are marked.
  void note(clang::Stmt *S);

  /// Marks a `return` of the current function, and gives what takes its place.
  clang::Stmt *markReturn(clang::ReturnStmt *S);

  /// Marks a function whose body is done.
  void markFunction(clang::FunctionDecl *Function);

  /// Marks the parameters of the current function or block, if the check of its result needs them.
  void markParameters(clang::Decl *Owner);

private:
  void markResult(clang::ReturnStmt *S, bool IsTailCall);
  void restoreTailCall(clang::ReturnStmt *S, clang::Expr *Call);
  void markEnd(clang::FunctionDecl *Function);
  void markSpecialEnd(clang::FunctionDecl *Function);
  void markCoroutine(clang::FunctionDecl *Function, clang::CoroutineBodyStmt *Body);
  void markDeallocation(clang::FunctionDecl *Function);
  void markPureCalls(const clang::CXXRecordDecl *Class);
  void markPureSlots(const clang::CXXRecordDecl *Class, llvm::StringRef Vtable);
  clang::CompoundStmt *block(llvm::ArrayRef<clang::Stmt *> Statements, clang::SourceRange Range);

  Markers &Marks;
  clang::ASTContext &Context;
  llvm::DenseSet<const clang::CXXRecordDecl *> SeenClasses;
  /// The call of each `musttail` return, as it was written.
  llvm::DenseMap<const clang::ReturnStmt *, clang::Expr *> TailCalls;
  llvm::DenseSet<const clang::Decl *> TailCallers;
  /// For a function or a block, the place of a `return` whose `_Nonnull` result has a marker.
  llvm::DenseMap<const clang::Decl *, clang::SourceLocation> NonNullReturns;
  /// It numbers local classes of one name as it meets them, so there must be only one.
  std::unique_ptr<clang::MangleContext> Mangler{Context.createMangleContext()};
};

} // namespace obcheck
