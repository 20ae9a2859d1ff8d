// Marks the reads of a union's members, and what makes one of them the active one.
#pragma once

#include "markers/Markers.h"
#include "operations/Uses.h"

namespace obcheck {

/// The operands of S are done.
void markUnions(Markers &Marks, const Uses &TheUses, clang::Stmt *S);

} // namespace obcheck
