//! Tells the linker that the runtime must do without the C library.

use crate::llvm::Module;

/// An object that defines this symbol keeps `runtime/c/hosted.c` out of the link.
const NO_LIBC: &str = "__obcheck_libc";

pub fn declare(module: &Module, reports_without_libc: bool) {
    if reports_without_libc || module.strong_definition("_start").is_some() {
        module.define_marker(NO_LIBC);
    }
}
