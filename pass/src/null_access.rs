//! Keeps LLVM from reasoning about an access through null that follows its report.
//!
//! To LLVM an access proves that its pointer is not null, and one through a constant null is never
//! reached. It then drops the code that follows, with the checks in it. So while a null check may go
//! on, every function is optimised as if null were a valid address. All need the attribute, or they
//! could not be inlined into each other.

use crate::llvm::Unit;

const VALID: &str = "null_pointer_is_valid";
/// The string attribute of a function that got `null_pointer_is_valid` from obcheck, and not from
/// the user's flags.
const PRETENDED: &str = "obcheck-null-is-pretended-valid";

/// Whether the user has said that an object may lie at address zero.
pub fn is_valid(unit: Unit) -> bool {
    unit.has_attribute(VALID) && unit.tag(PRETENDED).is_none()
}

pub fn pretend_valid(unit: Unit) {
    if !unit.has_attribute(VALID) {
        unit.add_attribute(VALID);
        unit.add_tag(PRETENDED, "");
    }
}

/// Undoes `pretend_valid`. The attribute would keep a link-time optimiser from inlining the
/// function into unchecked code.
pub fn stop_pretending(unit: Unit) {
    if unit.tag(PRETENDED).is_some() {
        let attributes = unit.address().own_slot();
        attributes.remove(VALID);
        attributes.remove_tag(PRETENDED);
    }
}

/// Makes null a valid address for good, in a function whose null checks a link-time optimiser would
/// otherwise fold away.
pub fn declare_valid(unit: Unit) {
    unit.add_attribute(VALID);
}
