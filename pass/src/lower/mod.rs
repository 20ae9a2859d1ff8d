//! Turns the assertions that are left into branches to cold paths.

mod cold;
mod fault;
mod in_place;
mod link_time;
mod plan;
mod position;
mod report;
mod screen;
mod table;
pub mod test;
mod token;
mod witness;
mod x86_64;

pub use cold::Traps;
pub use position::Position;
pub use table::SiteTable;

use crate::assertion::{Assertion, Finder, Sites, Unwind};
use crate::dense;
use crate::llvm::{Remark, Unit};
use cold::ColdPaths;
use plan::Plan;
use report::Reporter;

/// Lowers every assertion and witness in the function. Returns whether the function changed.
pub fn run(
    unit: Unit,
    sites: &Sites,
    table: &mut SiteTable,
    position: Position,
    traps: Traps,
) -> bool {
    let finder = sites.finder(unit);
    let mut assertions = finder.map(|it| it.among(unit.instructions())).unwrap_or_default();
    let witnesses = sites.witnesses(unit);
    let reads = witness::lower_reads(unit);
    let changes = reads || !assertions.is_empty() || !witnesses.is_empty();
    if let Some(finder) = finder.filter(|_| !assertions.is_empty()) {
        count(sites, &assertions);
        if position.is_optimised && traps == Traps::Merged {
            assertions.retain(|&assertion| !fault::stands_in_for(unit, finder, assertion));
        }
        lower_all(unit, finder, assertions, table, position, traps);
    }
    if !witnesses.is_empty() {
        keep_allocas_in_entry(unit);
        unit.forget_analyses();
        witnesses.into_iter().rev().for_each(|witness| witness::lower(unit, witness));
    }
    changes
}

/// Lowers the assertions whose handler may throw, before LLVM optimises. As calls that unwind
/// they would each end a block anyway, which leaves nothing to gain by waiting.
pub fn unwinding(unit: Unit, sites: &Sites) {
    let Some(finder) = sites.finder(unit) else { return };
    let mut assertions = finder.among(unit.instructions());
    assertions.retain(|assertion| assertion.site.unwind != Unwind::Never);
    let mut table = SiteTable::default();
    count(sites, &assertions);
    let position = Position { is_optimised: false, is_final: false };
    lower_all(unit, finder, assertions, &mut table, position, Traps::Separate);
    table.finish(&unit.module());
}

fn count(sites: &Sites, assertions: &[Assertion]) {
    for shape in assertions.iter().map(|it| &it.site.record.shape) {
        sites.count(shape.fault, shape.semantic);
    }
}

fn lower_all(
    unit: Unit,
    finder: Finder,
    mut assertions: Vec<Assertion>,
    table: &mut SiteTable,
    position: Position,
    traps: Traps,
) {
    keep_allocas_in_entry(unit);

    for assertion in &assertions {
        assertion.call.remark(Remark::Missed, || format!("kept the {} check", assertion.check()));
    }
    if !position.is_final {
        link_time::withdraw_what_accesses_imply(unit, &assertions);
    }
    let mut reporter = Reporter::new(unit, table, position);
    let mut in_place = Vec::new();
    if position.is_optimised && reporter.assembler().is_some() {
        dense::keep_joins_shared(unit, assertions.len());
        in_place = in_place::choose(unit, &mut assertions);
    }

    // All analyses are asked before anything changes, because each insertion makes LLVM number the
    // instructions of its block again.
    let in_place = in_place.into_iter().map(|it| (it, it.twins(unit))).collect();
    let mut plans = plan::make(unit, finder, assertions, position);
    // While LazyValueInfo has a cache, replacing a value takes a search of every block.
    unit.forget_analyses();
    in_place::lower(unit, &mut reporter, in_place);
    let tests: Vec<_> = plans.iter_mut().map(Plan::early_test).collect();
    // Working from the end means that each split moves only the instructions up to the next check.
    let mut cold_paths = ColdPaths::new(reporter, position, traps);
    for (plan, test) in plans.into_iter().zip(tests).rev() {
        plan.carry_out(test, &mut cold_paths);
    }
}

/// Moves the static allocas to the start of the entry block. One that a split pushed out of that
/// block would become dynamic.
pub fn keep_allocas_in_entry(unit: Unit) {
    let mut rest =
        unit.entry().instructions().skip_while(|instruction| instruction.is_static_alloca());
    let Some(first_other) = rest.next() else { return };
    rest.filter(|instruction| instruction.is_static_alloca())
        .for_each(|alloca| alloca.move_before(first_other));
}
