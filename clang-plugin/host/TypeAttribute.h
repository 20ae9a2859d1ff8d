// A plugin's attribute on a type, for which Clang has no interface.
#pragma once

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

} // namespace obcheck::host
