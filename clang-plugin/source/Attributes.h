// The attributes: a function's policy, and an integer type's overflow behaviour.
#pragma once

#include "Rust.h"
#include <optional>

namespace clang {
class Attr;
class AttributedType;
} // namespace clang

namespace obcheck {

constexpr char BehaviourAttribute[] = "overflow_behavior";

/// One keyword or attribute. In the AST it is `annotate_type` sugar.
struct WrittenBehaviour {
  Behaviour Overflow;
  bool IsKeyword;

  llvm::StringRef annotation() const;
  /// How many other annotations have to come before it, for `of` to tell the behaviour.
  unsigned fillers() const;
  static std::optional<WrittenBehaviour> on(const clang::Attr *Attribute);
  static Behaviour of(const clang::AttributedType *Type);
};

void registerAttributes();

} // namespace obcheck
