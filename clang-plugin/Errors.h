// Reports bad input.
#pragma once

#include "clang/Basic/Diagnostic.h"

namespace obcheck {

inline void reportError(clang::DiagnosticsEngine &Diags, clang::SourceLocation Place,
                        const llvm::Twine &Message) {
  Diags.Report(Place, Diags.getCustomDiagID(clang::DiagnosticsEngine::Error, "obcheck: %0"))
      << Message.str();
}

/// Quotes the word, and suggests the nearest of the names that could have stood there.
inline std::string unknownName(llvm::StringRef Role, llvm::StringRef Word,
                               llvm::ArrayRef<llvm::StringRef> Names) {
  llvm::StringRef Nearest = *llvm::min_element(Names, [&](llvm::StringRef A, llvm::StringRef B) {
    return Word.edit_distance_insensitive(A) < Word.edit_distance_insensitive(B);
  });
  return ("unknown " + Role + " '" + Word + "'; did you mean '" + Nearest + "'?").str();
}

} // namespace obcheck
