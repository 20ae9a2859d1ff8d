//! Gives a loop a copy without checks, which LLVM optimises as it would the plain loop, and a test
//! that chooses the copy only if no check can fail. The checked loop stays as the fallback.
//!
//! ```text
//! nest        the loop as it is, and what its values depend on
//! certain     the blocks that its first iteration is sure to get to
//! induction   counters, strides and the exit test
//! invariants  values that do not change in the loop
//! vectorisable  whether a copy would gain much
//! guard, test  the code before the loop
//! order       which loads must wait for which checks
//! probe       a dry run of one iteration, which lets a test make those loads
//! ranges      bounds every value of the loop, and so settles its assertions
//! reads       what a scan may read ahead of the loop
//! whole       one test for all iterations
//! noise       spares a copy the test for tokens in random data
//! leaving     exact tests that leave a copy for the checked loop
//! reloads     what such a copy saves by running no handler
//! chunks      vector code that tests its own results
//! blocks      one test for each block of iterations, from a scan of its data
//! ```

mod blocks;
mod budget;
mod certain;
pub mod checked;
mod chunks;
mod copy;
mod guard;
mod induction;
mod invariants;
mod leaving;
mod nest;
pub mod noise;
pub mod opaque;
mod order;
mod probe;
mod ranges;
mod reads;
mod reloads;
mod scan;
mod splat;
mod test;
mod unroll;
pub mod unswitch;
mod vectorisable;
mod whole;
mod widen;

use std::collections::HashSet;

use obcheck_logic::Refusal;

use crate::assertion::Sites;
use crate::llvm::{Block, Remark, Unit};
use budget::Budget;
use checked::checked_loops;
use chunks::Tiers;
use nest::Nest;
use whole::Worth;

/// The kind of copy that a loop has been given.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Versioning {
    /// The copy has no checks, and one test before the loop chooses it.
    Whole,
    /// The copy has no checks, and a test chooses it for each block of iterations.
    Blocks,
    /// The copy is vector code that tests its own results. Arrays that overlap may have to avoid it.
    Chunks { may_be_avoided: bool },
    /// The copy keeps the checks that depend on data, and one test before the loop chooses it.
    Partial,
}

impl Versioning {
    fn remark(self) -> String {
        let how = match self {
            Self::Whole => "without checks, chosen by one test before it",
            Self::Blocks => "without checks, chosen by a test for each block of iterations",
            Self::Chunks { .. } => "as vector code that tests its own results",
            Self::Partial => "with fewer checks, chosen by one test before it",
        };
        format!("made a copy of the loop {how}")
    }
}

const VERSIONED: &str = "obcheck-versioned";

/// Tries to give each loop that has checks a copy. Returns whether the function changed.
pub fn version(unit: Unit, sites: &Sites) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    // A scan would raise floating-point flags out of order, and MemorySanitizer would report it for
    // judging uninitialised elements that the loop only passes over.
    let exemptions = ["optsize", "cold", "strictfp", "sanitize_memory"];
    let is_exempt = exemptions.iter().any(|name| unit.has_attribute(name));
    if is_exempt || checked_loops(unit, finder).is_empty() {
        return false;
    }
    let mut changed = unroll::small_inner_loops(unit, sites, finder);
    noise::load_windows(unit, finder);
    let (mut loops, budget) = (checked_loops(unit, finder), Budget::new(unit));
    let mut parents: HashSet<Block> = loops.iter().filter_map(|&it| unit.parent_loop(it)).collect();
    let mut copied = HashSet::new();
    // Outer loops come first. One that gets a copy takes its inner loops with it.
    while let Some(header) = loops.pop() {
        if copied.contains(&header) {
            continue;
        }
        let position = unit.loop_position(header);
        let remark = |kind, text: String| header.terminator().remark_at(position, kind, || text);
        let (nest, mut inner) = (Nest::new(unit, finder, header, &budget), Vec::new());
        match nest.and_then(|nest| Ok((version_nest(&nest, &mut inner)?, nest))) {
            Ok((versioning, nest)) => {
                remark(Remark::Done, versioning.remark());
                copied.extend(nest.loops.iter().map(|inner| inner.header));
                unit.forget_analyses();
                nest.loops
                    .iter()
                    .for_each(|inner| inner.latch.terminator().hint("llvm.loop.unroll.disable"));
                version_fallback(&nest, versioning, &budget);
                parents.extend(inner.iter().filter_map(|&it| unit.parent_loop(it)));
                loops.extend(inner);
                unit.add_tag(VERSIONED, "");
                changed = true;
            }
            Err(reason) if parents.contains(&header) => {
                remark(
                    Remark::Missed,
                    format!(
                        "no one test covers the nest, so each inner loop is tried alone: {reason}"
                    ),
                );
            }
            Err(reason) => remark(Remark::Missed, format!("the loop keeps its checks: {reason}")),
        }
    }
    changed
}

/// Tries each kind of copy in turn, starting with the one whose test is cheapest. Adds to `pending`
/// the new loops that still have checks and may get copies of their own.
fn version_nest(nest: &Nest, pending: &mut Vec<Block>) -> Result<Versioning, Refusal> {
    if nest.loops.len() > 1 {
        return whole::version(nest, whole::SHORT).map(|()| Versioning::Whole).or_else(|reason| {
            let inner = whole::version_addresses(nest).or(Err(reason))?;
            nest.unit.forget_analyses();
            let checked = checked_loops(nest.unit, nest.finder);
            pending.extend(inner.into_iter().rev().filter(|header| checked.contains(header)));
            Ok(Versioning::Partial)
        });
    }
    (whole::version(nest, whole::LONG).map(|()| Versioning::Whole))
        .or_else(|_| {
            let chunks = chunks::version(nest, Tiers::Both);
            chunks.map(|may_be_avoided| Versioning::Chunks { may_be_avoided })
        })
        .or_else(|_| blocks::version(nest).map(|()| Versioning::Blocks))
        .or_else(|reason| {
            let shorter = whole::version(nest, whole::SHORT).map(|()| Versioning::Whole);
            shorter
                .or_else(|_| {
                    whole::version_partly(nest, Worth::IfDense).map(|()| Versioning::Partial)
                })
                .or(Err(reason))
        })
}

/// Gives the checked loop a copy of its own, if correct programs may run it too.
fn version_fallback(nest: &Nest, versioning: Versioning, budget: &Budget) {
    let again = || Nest::new(nest.unit, nest.finder, nest.innermost().header, budget);
    let outcome = match versioning {
        Versioning::Whole if whole::takes_data_for_extreme(nest) => {
            again().and_then(|it| chunks::version(&it, Tiers::ExactOnly).map(drop))
        }
        Versioning::Blocks | Versioning::Chunks { may_be_avoided: true } => {
            again().and_then(|it| whole::version_partly(&it, Worth::IfAnyIsOnAPointer))
        }
        Versioning::Whole | Versioning::Chunks { .. } | Versioning::Partial => return,
    };
    if outcome.is_ok() {
        nest.unit.forget_analyses();
    }
}

/// Removes what served only to steer LLVM's loop passes. This runs after the vectoriser.
pub fn finish(unit: Unit) {
    if unit.tag(VERSIONED).is_some() {
        splat::extend_late(unit);
    }
    opaque::reveal(unit);
}

/// Withdraws any pragma that demands vector code from the loops that keep their checks. Such a loop
/// cannot be vectorised, and LLVM's warning about that could break the build. Returns false, since
/// no analysis is affected.
pub fn excuse(unit: Unit, sites: &Sites) -> bool {
    let loops = sites.finder(unit).map(|finder| checked_loops(unit, finder)).unwrap_or_default();
    loops.into_iter().for_each(|header| unit.excuse_from_vectorising(header));
    false
}
