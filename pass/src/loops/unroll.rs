//! Unrolls the tiny inner loops that LLVM would have unrolled without their checks, such as the
//! taps of a filter. The loop round them is the one to vectorise.

use super::checked_loops;
use super::nest::Nest;
use crate::assertion::{Finder, Sites};
use crate::llvm::{Effort, Opcode, Unit};
use crate::prove;

/// In instructions; near LLVM's own limit at -O2.
const LARGEST_RESULT: usize = 200;
const MOST_UNROLLED: usize = 50;

/// Returns whether it unrolled any.
pub fn small_inner_loops(unit: Unit, sites: &Sites, finder: Finder) -> bool {
    let mut unrolled = 0;
    while unrolled < MOST_UNROLLED && unroll_one(unit, finder) {
        // The checks on the counter have constant operands now.
        prove::run(unit, sites, Effort::Operands);
        unit.forget_analyses();
        unrolled += 1;
    }
    unrolled > 0
}

fn unroll_one(unit: Unit, finder: Finder) -> bool {
    checked_loops(unit, finder).into_iter().any(|header| {
        let is_loop = unit.loop_of(header) == Some(header);
        let outer = unit
            .parent_loop(header)
            .filter(|_| is_loop)
            .and_then(|outer| Nest::new(unit, finder, outer).ok());
        let Some(trips) = outer.and_then(|_| unit.constant_trips(header)) else { return false };
        let Ok(inner) = Nest::new(unit, finder, header) else { return false };
        let is_free = |opcode| {
            matches!(opcode, Opcode::Phi | Opcode::Br | Opcode::GetElementPtr | Opcode::Trunc)
        };
        let work =
            inner.instructions().filter(|value| !value.opcode().is_some_and(is_free)).count()
                - inner.assertions.len();
        inner.loops.len() == 1
            && work * trips as usize <= LARGEST_RESULT
            && unit.unroll(header, trips)
    })
}
