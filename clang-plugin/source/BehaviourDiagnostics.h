// The errors and warnings about overflow behaviour types.
#pragma once

#include "source/Behaviours.h"

namespace obcheck {

void diagnoseBehaviours(clang::ASTContext &Context, Behaviours &Types, const Frontend &Rust);

} // namespace obcheck
