// Marks where objects are made, destroyed and given back.
#pragma once

#include "memory/Classes.h"
#include "memory/LateMarkers.h"
#include "operations/Locals.h"

namespace obcheck {

class Storage {
public:
  Storage(Markers &Marks, LateMarkers &Late, Layouts &TheLayouts, const Locals &TheLocals)
      : Marks(Marks), Late(Late), TheLayouts(TheLayouts), TheLocals(TheLocals),
        Context(Marks.context()) {}

  /// Looks at S before its operands are marked.
  void note(clang::Stmt *S);
  /// Returns what takes the place of Result, which is S with the markers that it has so far.
  clang::Stmt *markCreation(const clang::Stmt *S, clang::Stmt *Result);
  /// Marks the local variables of the current function, and the function as a whole.
  void finish();

private:
  void noteCall(clang::CallExpr *Call);
  void noteDelete(clang::CXXDeleteExpr *E);
  void release(clang::Stmt *&Pointer, const OnMemory &What, clang::SourceLocation Place);
  void markVariable(clang::DeclStmt *S, clang::VarDecl *Variable);
  void markParts(const clang::CXXDestructorDecl *Destructor);

  Markers &Marks;
  LateMarkers &Late;
  Layouts &TheLayouts;
  const Locals &TheLocals;
  clang::ASTContext &Context;
  std::vector<clang::DeclStmt *> Declarations;
  /// The variables whose addresses become pointers to a base or to `void`.
  llvm::DenseSet<const clang::VarDecl *> Disguised;
};

} // namespace obcheck
