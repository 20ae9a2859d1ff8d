// Marks the operations that take an object for one of some type. Where the function itself shows
// the object they are judged at once, and otherwise by the heap watcher.
#pragma once

#include "memory/Classes.h"
#include "memory/LateMarkers.h"
#include "operations/Locals.h"
#include "operations/Uses.h"

namespace obcheck {

class Types {
public:
  Types(Markers &Marks, LateMarkers &Late, Layouts &TheLayouts, const Locals &TheLocals,
        const Uses &TheUses)
      : Marks(Marks), Late(Late), TheLayouts(TheLayouts), TheLocals(TheLocals), TheUses(TheUses),
        Context(Marks.context()) {}

  /// Looks at S before its operands are marked.
  void note(clang::Stmt *S);

private:
  void noteCast(clang::CastExpr *E);
  void noteDowncast(clang::CastExpr *E);
  void noteMemberPointer(clang::CastExpr *E);
  void noteMemberPointerUse(clang::BinaryOperator *E);
  void noteMember(clang::MemberExpr *E);
  void noteOffset(clang::Expr *E);
  void noteAccess(clang::Expr *Object, bool Writes);
  bool noteBinding(clang::Stmt *&Object);
  void noteUnionCopy(clang::Stmt *&Object);
  void useAs(clang::Stmt *&Operand, ClassUse How, const clang::CXXRecordDecl *Class,
             uint64_t BaseOffset, clang::SourceLocation Place);
  clang::QualType visibleType(const clang::Expr *E) const;
  const clang::CXXRecordDecl *classOfMember(const clang::Expr *Pointer) const;
  bool followsReinterpretations() const;

  Markers &Marks;
  LateMarkers &Late;
  Layouts &TheLayouts;
  const Locals &TheLocals;
  const Uses &TheUses;
  clang::ASTContext &Context;
};

} // namespace obcheck
