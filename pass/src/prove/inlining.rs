//! Says whether further inlining could show more of the object behind a pointer.

use super::const_marker;
use crate::llvm::{Unit, Value};

/// What has become of an attempt to find the objects that a waiting assertion is about.
pub enum Progress {
    /// The objects are unknown, but inlining may yet show them.
    Waiting,
    /// The assertion now has the operands that it waited for.
    Resolved,
    /// The assertion will never have anything to test.
    Hopeless,
}

/// Whether no inlining can show more of the object from which a pointer comes.
pub fn is_final(unit: Unit, object: Value) -> bool {
    let is_external = |callee: Value| callee.is_function() && !callee.has_body();
    match object.callee() {
        // LLVM knows what some functions of the C library return, and may turn one into another.
        Some(callee) => {
            is_external(callee)
                && !unit.is_library_function(callee)
                && !const_marker::is_call(object)
        }
        None => object.is_constant() || (object.is_parameter() && !unit.address().is_used()),
    }
}
