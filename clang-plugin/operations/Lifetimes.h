// Marks what depends on how far the program has got: local statics, `exit`, coroutines and loops.
#pragma once

#include "markers/Markers.h"

namespace obcheck {

/// Marks S, whose operands are done, and returns what takes its place.
clang::Stmt *markLifetimes(Markers &Marks, clang::Stmt *S);

/// Marks a function whose body is done.
void markProgress(Markers &Marks, const clang::FunctionDecl *Function);

} // namespace obcheck
