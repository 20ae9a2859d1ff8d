// Follows a pointer, a glvalue or a pointer to a member back to where the function got it.
#pragma once

#include "operations/Locals.h"

namespace obcheck {

struct Source {
  /// The name of a variable or a function, a `new`, a literal or `&Class::member`, if the operand
  /// leads to the start of that.
  const clang::Expr *Origin = nullptr;
  /// On the way a pointer or a glvalue was given an unrelated type.
  bool IsReinterpreted = false;
  /// On the way it was converted to or from a base.
  bool IsAdjusted = false;

  const clang::VarDecl *variable() const;
  /// The type of the complete object or the function, or null.
  clang::QualType type() const;
};

/// It looks through casts, and through the local variables that keep their first value.
Source sourceOf(const clang::Expr *Operand, const Locals &TheLocals);

/// E without its parentheses, and without the markers on a pointer or an address.
const clang::Expr *unmarked(const clang::Expr *E);

} // namespace obcheck
