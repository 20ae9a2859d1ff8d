// Marks the calls of the C library that take buffers. front/src/library/functions.rs lists them.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Marks a call whose operands are done, and returns what takes its place.
clang::Expr *markBuffers(Markers &Marks, clang::CallExpr *Call);

/// Whether C2y lets this argument be null if the call's count is zero. Its `nonnull` is then
/// checked with the call, and not by a marker of its own.
bool mayBeNullIfUnused(const clang::FunctionDecl *Callee, unsigned Argument);

} // namespace obcheck
