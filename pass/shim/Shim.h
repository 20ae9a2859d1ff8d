// The shim does what LLVM's C API cannot. Each of its functions is declared once, in Rust, and
// build.rs generates Bindings.h from those declarations. A definition whose types differ from its
// declaration is therefore a compiler error.
#pragma once

#include "Bindings.h"

// This makes it an error to define a function that Rust has not declared.
#pragma clang diagnostic error "-Wmissing-prototypes"
