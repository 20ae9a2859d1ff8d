// Finds every expression that can be evaluated at run time, and has it marked.
#pragma once

#include "library/Members.h"
#include "markers/Markers.h"
#include "source/Behaviours.h"

namespace obcheck {

/// Emitted holds declarations that CodeGen was told of. Returns the depth of the deepest tree.
size_t markTranslationUnit(Markers &Marks, Behaviours &Types, Members &Library,
                           llvm::ArrayRef<clang::Decl *> Emitted);

} // namespace obcheck
