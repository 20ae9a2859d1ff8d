//! Keeps LLVM from reading ahead of a loop's checks.
//!
//! At `-O3`, *partial unswitching* copies the load behind a branch of the loop into the preheader.
//! It does not ask whether an earlier call may fail to return, as an assertion may. A wild pointer
//! would then crash the program ahead of the report that should have stopped it.

use super::checked::checked_loops;
use crate::assertion::Sites;
use crate::llvm::{Opcode, Unit};

/// Marks each loop that has checks. No analysis is affected.
pub fn forbid_partial(unit: Unit, sites: &Sites) {
    let Some(finder) = sites.finder(unit) else { return };
    for header in checked_loops(unit, finder) {
        let ends = header.predecessors().map(|block| block.terminator());
        ends.filter(|end| matches!(end.opcode(), Some(Opcode::Br | Opcode::Switch)))
            .filter(|&end| end.block() == header || unit.dominates(header.terminator(), end))
            .for_each(|latch| latch.hint("llvm.loop.unswitch.partial.disable"));
    }
}
