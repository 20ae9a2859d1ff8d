//! Unrolls the tiny inner loops that LLVM would have unrolled without their checks, such as the
//! taps of a filter. The loop round them is the one to vectorise.

use std::collections::HashSet;

use super::budget::Budget;
use super::checked::checked_loops;
use super::nest::Nest;
use crate::assertion::{Finder, Sites};
use crate::llvm::{Block, Effort, Opcode, Unit, Value};
use crate::prove;
use crate::witness::is_witness;

/// The most instructions that an unrolled loop may have. LLVM's own limit at -O2 is about the same.
const LARGEST_RESULT: usize = 200;

/// Returns whether it unrolled any. Unrolling keeps each check, so it needs no proof.
pub fn small_inner_loops(unit: Unit, sites: &Sites, finder: Finder) -> bool {
    let (budget, mut tried) = (Budget::new(unit), HashSet::new());
    let mut unroll_one = || {
        let mut untried = checked_loops(unit, finder).into_iter().filter(|&it| tried.insert(it));
        untried.any(|header| unroll(unit, finder, header, &budget).is_some())
    };
    let mut changed = false;
    while unroll_one() {
        // The checks on the counter have constant operands now.
        prove::run(unit, sites, Effort::Operands);
        unit.forget_analyses();
        changed = true;
    }
    changed
}

fn unroll(unit: Unit, finder: Finder, header: Block, budget: &Budget) -> Option<()> {
    let outer = unit.parent_loop(header).filter(|_| unit.loop_of(header) == Some(header))?;
    Nest::new(unit, finder, outer, budget).ok()?;
    let trips = unit.constant_trips(header)?;
    let inner = Nest::new(unit, finder, header, budget).ok()?;
    let is_free = |instruction: &Value| {
        use Opcode::{Br, GetElementPtr, Phi, Trunc};
        matches!(instruction.opcode(), Some(Phi | Br | GetElementPtr | Trunc))
            || is_witness(*instruction)
    };
    let work = inner.instructions().filter(|it| !is_free(it)).count() - inner.assertions.len();
    let is_small = inner.loops.len() == 1 && work * trips as usize <= LARGEST_RESULT;
    (is_small && unit.unroll(header, trips)).then_some(())
}
