//! Recognises a function with so many checks that it has a smaller budget at each stage.

use crate::assertion::Sites;
use crate::llvm::Unit;

/// The interpreters of Lua and SQLite stay below this, and their speed matters more.
pub const MOST_CHECKS: usize = 4500;

/// Before LLVM optimises, many checks have yet to be proved.
const MOST_AT_FIRST: usize = 6000;
const INSTRUCTIONS_FOR_EACH_SPARSE_CHECK: usize = 5;

/// shim/Pipeline.cpp reads this attribute too.
const TAG: &str = "obcheck-dense";

/// Marks a function that is little else than checks, in which there is little to optimise.
pub fn tag(unit: Unit, sites: &Sites) {
    let checks = sites.finder(unit).map_or(0, |finder| finder.among(unit.instructions()).len());
    let is_sparse = || unit.instructions().count() > checks * INSTRUCTIONS_FOR_EACH_SPARSE_CHECK;
    if checks > MOST_AT_FIRST && !is_sparse() {
        unit.add_tag(TAG, "");
    }
}

pub fn is_tagged(unit: Unit) -> bool {
    unit.tag(TAG).is_some()
}
