//! Turns the assertions that are left into branches to cold paths.

mod cold;
mod fault;
mod report;
mod table;
mod test;

pub use table::SiteTable;

use crate::assertion::Sites;
use crate::llvm::{Remark, Unit};
use cold::ColdPaths;

/// Returns whether the function changed.
pub fn run(unit: Unit, sites: &Sites, table: &mut SiteTable, is_optimised: bool) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    let mut assertions = finder.among(unit.instructions());
    if assertions.is_empty() {
        return false;
    }
    if is_optimised {
        assertions.retain(|&assertion| !fault::stands_in_for(unit, finder, assertion));
    }
    keep_allocas_in_entry(unit);

    // The tests come first, while the dominator tree is still right.
    let mut tests = Vec::new();
    for assertion in assertions {
        assertion.call.remark(Remark::Missed, || format!("kept the {} check", assertion.check()));
        tests.push(test::build(unit, assertion));
    }
    unit.forget_analyses();
    // Backwards, so that each split moves only the instructions up to the next check.
    let mut cold_paths = ColdPaths::new(unit, table, is_optimised);
    tests.iter().rev().for_each(|test| cold_paths.add(test));
    true
}

/// An alloca that a split pushed out of the entry block would become dynamic.
fn keep_allocas_in_entry(unit: Unit) {
    let mut rest =
        unit.entry().instructions().skip_while(|instruction| instruction.is_static_alloca());
    let Some(first_other) = rest.next() else { return };
    rest.filter(|instruction| instruction.is_static_alloca())
        .for_each(|alloca| alloca.move_before(first_other));
}
