//! Limits the compile time of a function that has thousands of checks.

use crate::assertion::Sites;
use crate::llvm::{Builder, Opcode, Unit};

const MANY_CHECKS: usize = 1500;

/// In a function with more checks than this, the checks get no basic blocks of their own. The
/// interpreters of Lua and SQLite stay below the limit, because their speed matters more.
pub const MOST_CHECKS: usize = 4500;

/// The number of checks above which a function may count as dense. It is higher than `MOST_CHECKS`
/// because it applies before optimisation, when many checks have yet to be proved.
const MOST_UNOPTIMISED_CHECKS: usize = 6000;
const INSTRUCTIONS_FOR_EACH_SPARSE_CHECK: usize = 5;

/// shim/Pipeline.cpp reads this attribute too.
const TAG: &str = "obcheck-dense";

/// Tags a function as dense if it consists of little but checks. Some passes then skip it.
pub fn tag(unit: Unit, sites: &Sites) {
    let checks = sites.finder(unit).map_or(0, |finder| finder.among(unit.instructions()).len());
    let is_sparse = || unit.instructions().count() > checks * INSTRUCTIONS_FOR_EACH_SPARSE_CHECK;
    if checks > MOST_UNOPTIMISED_CHECKS && !is_sparse() {
        unit.add_tag(TAG, "");
    }
}

pub fn is_tagged(unit: Unit) -> bool {
    unit.tag(TAG).is_some()
}

/// Keeps the back end from tail-duplicating a block that has very many predecessors, such as the
/// common end of an interpreter's cases. Each copy would take as long to compile as the whole
/// function. LLVM never duplicates a convergent instruction, so this adds an empty one.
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
