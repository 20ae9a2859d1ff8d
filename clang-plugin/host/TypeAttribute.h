// A plugin's attribute on a type, for which Clang has no interface.
#pragma once

#include "clang/AST/Attr.h"
#include "clang/Basic/Version.inc"
#include "clang/Sema/ParsedAttr.h"

namespace obcheck::host {

/// It has the kind of `annotate_type`, so Sema makes the same sugar for it, wherever GNU syntax is
/// allowed. Its one argument must reach the parser as a string.
struct TypeAttributeInfo : clang::ParsedAttrInfo {
  TypeAttributeInfo() : ParsedAttrInfo(clang::ParsedAttr::AT_AnnotateType) {
    NumArgs = 1;
    IsType = true;
  }
};

/// Without this, only a type's location has the attribute's argument. The type itself shows no more
/// than how many annotations it has.
constexpr bool TypesKeepAttributes = CLANG_VERSION_MAJOR >= 20;

inline const clang::Attr *attributeOf([[maybe_unused]] const clang::AttributedType *Type) {
#if CLANG_VERSION_MAJOR >= 20
  return Type->getAttr();
#else
  return nullptr;
#endif
}

} // namespace obcheck::host
