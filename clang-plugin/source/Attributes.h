// The attributes: a function's policy, and an integer type's overflow behaviour.
#pragma once

#include "Rust.h"
#include <optional>

namespace clang {
class AttributedType;
} // namespace clang

namespace obcheck {

constexpr char BehaviourAttribute[] = "overflow_behavior";

/// One keyword or attribute. In the AST it is `annotate_type` sugar.
struct WrittenBehaviour {
  Behaviour Overflow;
  bool IsKeyword;

  llvm::StringRef annotation() const;
  static std::optional<WrittenBehaviour> on(const clang::AttributedType *Type);
};

void registerAttributes();

} // namespace obcheck
