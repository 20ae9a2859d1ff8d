//! Keeps InstCombine linear in a very long block.
//!
//! For each pointer that a call is given, InstCombine asks which accesses come before the call.
//! The answer makes LLVM number the whole block anew if anything has been inserted, and the first
//! run of InstCombine inserts all the time. Assertions are such calls.

use crate::assertion::Sites;
use crate::llvm::Unit;
use crate::lower;

const MOST_ASSERTIONS: usize = 128;

/// Splits each block that has many assertions. SimplifyCFG later joins the pieces again. Returns
/// whether the function changed.
pub fn split(unit: Unit, sites: &Sites) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    let assertions = unit.blocks().map(|block| finder.among(block.instructions()));
    let seams: Vec<_> = assertions
        .flat_map(|all| all.into_iter().step_by(MOST_ASSERTIONS).skip(1))
        .map(|assertion| assertion.call)
        .collect();
    if seams.is_empty() {
        return false;
    }
    lower::keep_allocas_in_entry(unit);
    // Splitting from the end means that each split moves only one piece.
    for seam in seams.iter().rev() {
        seam.split_before();
    }
    unit.forget_analyses();
    true
}
