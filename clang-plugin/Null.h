// Marks the pointers through which an object or function is used.
#pragma once

#include "Markers.h"

namespace obcheck {

class Null {
public:
  explicit Null(Markers &Marks) : Marks(Marks) {}

  /// Marks the pointers that S itself uses. Its operands are done.
  void mark(clang::Stmt *S);

  /// If Value is a glvalue, a reference is bound to it.
  void markBinding(clang::Stmt *Value);

private:
  void markCast(clang::CastExpr *E);
  void markCall(clang::CallExpr *E);
  void markMemberCall(clang::CXXMemberCallExpr *E);
  void markObject(clang::Expr *Object, Operator Use);
  void markPointer(clang::Stmt *&Pointer, Operator Use, clang::SourceLocation Place);
  clang::SourceLocation tokenAfter(const clang::Expr *E) const;

  Markers &Marks;
};

} // namespace obcheck
