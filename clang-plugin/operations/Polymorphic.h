// Marks the uses of polymorphic objects, whose vptr tells their type.
#pragma once

#include "markers/Markers.h"
#include "operations/Uses.h"
#include "clang/AST/Mangle.h"

namespace obcheck {

class Polymorphic {
public:
  Polymorphic(Markers &Marks, const Uses &TheUses);

  /// Marks the operands of S, which are done.
  void mark(clang::Stmt *S);
  void markFunction(clang::FunctionDecl *Function);

private:
  using ClassNamer = llvm::function_ref<NameId(const clang::CXXRecordDecl *)>;
  /// Describes an operation. Naming a class is costly, and is left until a marker is needed.
  using Description = llvm::function_ref<OnPointer(ClassNamer Name)>;

  void markCast(clang::CastExpr *E);
  void markDowncast(clang::CastExpr *E);
  void markDelete(clang::CXXDeleteExpr *E);
  void markMember(clang::MemberExpr *E);
  /// IfUnfinished is what the use is if a base of the same object is being built or destroyed.
  void markOwner(clang::Stmt *&Operand, DynamicUse How, clang::SourceLocation Place,
                 std::optional<Fault> IfUnfinished = std::nullopt);
  void markAs(const clang::CXXRecordDecl *Class, clang::Stmt *&Operand, clang::SourceLocation Place,
              Description Describe);
  NameId symbolOf(const clang::CXXRecordDecl *Class);

  Markers &Marks;
  const Uses &TheUses;
  clang::ASTContext &Context;
  bool HasTypeInformation;
  llvm::DenseMap<const clang::CXXRecordDecl *, NameId> Symbols;
  std::unique_ptr<clang::MangleContext> Mangler{Context.createMangleContext()};
};

} // namespace obcheck
