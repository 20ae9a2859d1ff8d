// Reads and changes the settings of a compilation that has already started.
#pragma once

#include "clang/Basic/FileEntry.h"
#include "llvm/ADT/StringRef.h"

namespace clang {
class ASTContext;
class CompilerInstance;
class Preprocessor;
} // namespace clang

namespace obcheck::host {

bool generatesCode(const clang::CompilerInstance &Compiler);

/// True only once for each compilation, however many copies of this library are loaded.
bool claim(clang::CompilerInstance &Compiler);

/// With -fplugin alone, Clang would not run the pass, and nothing would take the markers out again.
void ensurePassesRun(clang::CompilerInstance &Compiler);

/// Has line tables emitted even without -g.
void keepLineTables(clang::CompilerInstance &Compiler);

/// Has the scopes of local variables marked in the IR even without optimisation.
void keepLifetimeMarkers(clang::CompilerInstance &Compiler);

/// Keeps CodeGen from emitting the checks of `-fsanitize=undefined`. `__has_feature` reads the same
/// setting, so call it after parsing.
void dropUbsanChecks(clang::ASTContext &Context);

/// CodeGen evaluates some constants again, with markers in them, and must get as far as Sema did.
void raiseEvaluationLimits(clang::CompilerInstance &Compiler);

/// Adds a file to the dependency file, which is already being collected.
void addDependency(clang::Preprocessor &PP, clang::FileEntryRef File);

/// Has macros expanded in preprocessed input too, as the older versions always do.
void expandMacros(clang::Preprocessor &PP);

/// Defines a macro as 1. Loading a precompiled header resets the predefined macros, so call it
/// after.
void defineMacro(clang::Preprocessor &PP, llvm::StringRef Name);

} // namespace obcheck::host
