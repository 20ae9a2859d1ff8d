// Judges constant operations that the language defines, but that a trap type or a check on request
// forbids.
#pragma once

#include "Rust.h"
#include "clang/AST/Expr.h"
#include <optional>

namespace obcheck {

/// Whether E is a sum, difference, product or negation of constants that does not fit its type.
bool constantOverflows(const clang::Expr *E, const clang::ASTContext &Context);

/// Whether E is a left shift of unsigned constants that loses a set bit.
bool constantLosesBits(const clang::Expr *E, const clang::ASTContext &Context);

/// Whether the value of E is one of the type's. Nothing if E is not constant.
std::optional<bool> constantFits(const clang::Expr *E, Integer Type,
                                 const clang::ASTContext &Context);

} // namespace obcheck
