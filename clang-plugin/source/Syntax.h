// Teaches the preprocessor the pragma, and the spellings of overflow behaviour types.
#pragma once

namespace clang {
class CompilerInstance;
class Preprocessor;
} // namespace clang

namespace obcheck {

void extendSyntax(clang::CompilerInstance &Compiler);

/// Defines __OBCHECK__. Loading a precompiled header resets the predefined macros, so call it
/// after.
void defineMacro(clang::Preprocessor &PP);

} // namespace obcheck
