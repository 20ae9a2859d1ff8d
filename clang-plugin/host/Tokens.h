// Stands between the preprocessor and the parser.
#pragma once

#include "llvm/ADT/FunctionExtras.h"

namespace clang {
class Preprocessor;
class Token;
} // namespace clang

namespace obcheck::host {

using TokenWatcher = llvm::unique_function<void(const clang::Token &)>;

/// Shows Watch each token just before the parser sees it.
void watchTokens(clang::Preprocessor &PP, TokenWatcher Watch);

/// Has the parser see New in place of the token that a watcher is being shown.
void replaceToken(clang::Preprocessor &PP, const clang::Token &Shown, const clang::Token &New);

} // namespace obcheck::host
