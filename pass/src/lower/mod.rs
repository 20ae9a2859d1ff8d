//! Turns the assertions that are left into branches to cold paths.

mod cold;
mod fault;
mod report;
mod screen;
mod table;
mod test;

pub use table::SiteTable;

use crate::assertion::{Assertion, Finder, Sites, Unwind};
use crate::llvm::{Remark, Unit, Value};
use cold::ColdPaths;
use screen::Screen;

/// Where lowering stands in the pipeline. Mirrors shim/Pipeline.cpp.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Position {
    /// The optimiser has run.
    is_optimised: bool,
    /// Only the back end follows, and no link-time optimiser.
    is_final: bool,
}

/// Returns whether the function changed.
pub fn run(unit: Unit, sites: &Sites, table: &mut SiteTable, position: Position) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    let mut assertions = finder.among(unit.instructions());
    if assertions.is_empty() {
        return false;
    }
    if position.is_optimised {
        assertions.retain(|&assertion| !fault::stands_in_for(unit, finder, assertion));
    }
    lower_all(unit, finder, assertions, table, position);
    true
}

/// Lowers the assertions whose handler may throw, before LLVM optimises. As calls that unwind
/// they would each end a block anyway, which leaves nothing to gain by waiting.
pub fn unwinding(unit: Unit, sites: &Sites) {
    let Some(finder) = sites.finder(unit) else { return };
    let mut assertions = finder.among(unit.instructions());
    assertions.retain(|assertion| assertion.site.unwind != Unwind::Never);
    let mut table = SiteTable::default();
    lower_all(
        unit,
        finder,
        assertions,
        &mut table,
        Position { is_optimised: false, is_final: false },
    );
    table.finish(&unit.module());
}

fn lower_all(
    unit: Unit,
    finder: Finder,
    assertions: Vec<Assertion>,
    table: &mut SiteTable,
    position: Position,
) {
    keep_allocas_in_entry(unit);

    // All questions come before any change: each insertion makes LLVM number its block anew.
    let plan = |assertion: Assertion| Plan {
        twins: assertion.twins(unit),
        screen: position.is_optimised.then(|| Screen::of(unit, assertion)).flatten(),
        is_fatal: position.is_optimised
            && position.is_final
            && fault::is_certain_after(unit, finder, assertion),
    };
    let plans: Vec<_> = assertions.iter().copied().map(plan).collect();
    // While LLVM keeps the ranges of values, replacing one takes a search of every block.
    unit.forget_analyses();
    let mut checks = Vec::new();
    for (assertion, Plan { twins, screen, is_fatal }) in assertions.into_iter().zip(plans) {
        assertion.call.remark(Remark::Missed, || format!("kept the {} check", assertion.check()));
        // A screened test belongs in a block that does not exist yet.
        let test = screen.map_or_else(|| Ok(test::build(assertion, twins)), Err);
        checks.push((assertion, test, is_fatal));
    }
    // Backwards, so that each split moves only the instructions up to the next check.
    let mut cold_paths = ColdPaths::new(unit, table, position);
    for (assertion, test, is_fatal) in checks.into_iter().rev() {
        let test = test.unwrap_or_else(|screen| {
            screen.put_before(assertion);
            test::build(assertion, Vec::new())
        });
        cold_paths.add(&test, is_fatal);
    }
}

/// What is decided about an assertion while LLVM's analyses still hold.
struct Plan {
    twins: Vec<Value>,
    screen: Option<Screen>,
    is_fatal: bool,
}

/// An alloca that a split pushed out of the entry block would become dynamic.
pub fn keep_allocas_in_entry(unit: Unit) {
    let mut rest =
        unit.entry().instructions().skip_while(|instruction| instruction.is_static_alloca());
    let Some(first_other) = rest.next() else { return };
    rest.filter(|instruction| instruction.is_static_alloca())
        .for_each(|alloca| alloca.move_before(first_other));
}
