//! The budgets of a function that has thousands of checks.

use crate::assertion::Sites;
use crate::llvm::{Builder, Opcode, Unit};

const MANY_CHECKS: usize = 1500;

/// With more, the checks get no blocks of their own. The interpreters of Lua and SQLite stay below
/// this, and their speed matters more.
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

/// The back end would copy the common end of an interpreter's cases into each, and then work on each
/// copy for as long as on the whole function. It copies no convergent instruction.
pub fn keep_joins_shared(unit: Unit, checks: usize) {
    const MOST_COPIES: usize = 64;
    if checks <= MANY_CHECKS {
        return;
    }
    for join in unit.blocks().filter(|block| block.predecessors().nth(MOST_COPIES).is_some()) {
        let end = join.terminator();
        if end.is(Opcode::Br) {
            Builder::before(end).assembly("", "", &[], false).own_slot().set("convergent", 0);
        }
    }
}
