// Teaches the preprocessor the pragma, and the spellings of overflow behaviour types.
#pragma once

namespace clang {
class CompilerInstance;
} // namespace clang

namespace obcheck {

void extendSyntax(clang::CompilerInstance &Compiler);

} // namespace obcheck
