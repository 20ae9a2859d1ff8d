//! Says where the code of pass/support/ can be used.

use obcheck_front::Skip;

use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;
use crate::link::support;

/// That code calls the Linux kernel.
pub fn require_support(inserter: &Inserter, marked: &Marked) -> Located {
    if marked.marks.language.is_freestanding {
        return Err(Skip::Freestanding);
    }
    support::exists_for(&inserter.unit.module()).then_some(()).ok_or(Skip::UnsupportedTarget)
}
