//! Gives a loop a copy without checks, which LLVM optimises as it would the plain loop, and a test
//! that chooses the copy only if no check can fail. The checked loop stays as the fallback.
//!
//! ```text
//! nest        the loop as it is, and what its values depend on
//! induction   counters, strides and the exit test
//! vectorisable  whether a copy would gain much
//! guard       the code before the loop; values that do not change in it
//! interval    arithmetic on the run-time bounds of a value
//! ranges      bounds every value of the loop, and so settles its assertions
//! whole       one test for all iterations
//! blocks      one test for each block of iterations, from a scan of its data
//! ```

mod blocks;
mod copy;
mod guard;
mod induction;
mod interval;
mod nest;
mod overlap;
mod ranges;
mod scan;
mod splat;
mod unroll;
mod vectorisable;
mod whole;
mod widen;

use crate::assertion::{Finder, Sites};
use crate::llvm::{Block, Remark, Unit};
use nest::Nest;

/// Why a loop keeps its checks, in words for its author.
type Refusal = &'static str;

/// Each loop costs time in proportion to the function, so this keeps a huge function linear.
const MOST_LOOPS: usize = 100;

const VERSIONED: &str = "obcheck-versioned";

/// Returns whether it has made a copy.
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
    let mut pending = checked_loops(unit, finder);
    let mut versioned = 0;
    // Outer loops come first. One that gets a copy takes its inner loops with it.
    while let Some(header) = pending.pop().filter(|_| versioned < MOST_LOOPS) {
        let position = unit.loop_position(header);
        let remark = |kind, text: String| header.terminator().remark_at(position, kind, || text);
        match Nest::new(unit, finder, header).and_then(|nest| Ok((version_nest(&nest)?, nest))) {
            Ok((how, nest)) => {
                remark(Remark::Done, format!("made a copy of the loop {how}"));
                pending.retain(|inner| !nest.blocks.contains(inner));
                unit.forget_analyses();
                nest.loops
                    .iter()
                    .for_each(|inner| inner.latch.terminator().hint("llvm.loop.unroll.disable"));
                unit.add_tag(VERSIONED, "");
                changed = true;
                versioned += 1;
            }
            Err(reason) if pending.iter().any(|&other| unit.parent_loop(other) == Some(header)) => {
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

/// Tries the cheapest test first.
fn version_nest(nest: &Nest) -> Result<&'static str, Refusal> {
    const ONE_TEST: &str = "without checks, chosen by one test before it";
    const BLOCKS: &str = "without checks, chosen by a test for each block of iterations";
    const FEWER: &str = "with fewer checks, chosen by one test before it";
    if nest.loops.len() > 1 {
        return whole::version(nest, whole::SHORT).map(|()| ONE_TEST);
    }
    (whole::version(nest, whole::LONG).map(|()| ONE_TEST))
        .or_else(|_| blocks::version(nest).map(|()| BLOCKS))
        .or_else(|reason| {
            let shorter = whole::version(nest, whole::SHORT).map(|()| ONE_TEST);
            shorter.or_else(|_| whole::version_partly(nest).map(|()| FEWER)).or(Err(reason))
        })
}

/// Runs after the vectoriser.
pub fn finish(unit: Unit) {
    if unit.tag(VERSIONED).is_some() {
        splat::extend_late(unit);
    }
}

/// A loop with checks cannot be vectorised. A pragma that demands it must not break the build.
pub fn excuse(unit: Unit, sites: &Sites) -> bool {
    let loops = sites.finder(unit).map(|finder| checked_loops(unit, finder)).unwrap_or_default();
    loops.into_iter().for_each(|header| unit.excuse_from_vectorising(header));
    false
}

/// The loops that hold an assertion, the deepest first.
fn checked_loops(unit: Unit, finder: Finder) -> Vec<Block> {
    let enclosing =
        |block| std::iter::successors(unit.loop_of(block), move |&header| unit.parent_loop(header));
    let mut seen = std::collections::HashSet::new();
    let mut loops: Vec<Block> = (unit.blocks())
        .filter(|block| {
            block.instructions().any(|instruction| finder.assertion(instruction).is_some())
        })
        .flat_map(enclosing)
        .filter(|&header| seen.insert(header))
        .collect();
    loops.sort_by_cached_key(|&header| enclosing(header).count());
    loops.reverse();
    loops
}
