//! Gives a loop, or a straight run of arithmetic, a *fast copy* in which each check is only a way out.
//!
//! A check that may go on proves nothing to the next one, cannot leave its loop, and counts as writing
//! memory. In the fast copy a *guard* stands in its place: a test that leaves for the original code, at
//! the same point of the same iteration. The original makes the exact check and
//! any report. So LLVM may merge guards and keep values across them, and a guard may be cautious or
//! come early.
//!
//! ```text
//! region  which code gets a copy
//! group   one test for the arithmetic of a run
//! doubts  what each guard tests
//! copy    the copy and its ways out
//! marker  the calls by which guards are found again
//! hoist   moves the guards that never change out of their loops
//! ```

mod copy;
mod doubts;
mod effects;
mod group;
mod hoist;
pub mod marker;
mod region;

pub use hoist::hoist;

use region::Shape;

use crate::assertion::Sites;
use crate::dense;
use crate::llvm::{Remark, Unit};

/// Returns whether the function changed.
pub fn add(unit: Unit, sites: &Sites) -> bool {
    let Some(finder) = sites.finder(unit) else { return false };
    let exemptions = ["optsize", "cold", "strictfp", "sanitize_memory"];
    if exemptions.iter().any(|name| unit.has_attribute(name))
        || dense::is_tagged(unit)
        || unit.entry().first().address_bits() != 64
    {
        return false;
    }
    // Each copy leaves the other regions as they are, so all can be planned from one analysis.
    let (regions, changed) = region::choose(unit, finder);
    let guards = Vec::from_iter(regions.iter().map(|region| doubts::guards(unit, region)));
    for region in &regions {
        match &region.shape {
            Shape::Loop { headers, .. } => {
                let message = || "made a copy of the loop with guards for checks".to_owned();
                headers[0].terminator().remark_at(
                    unit.loop_position(headers[0]),
                    Remark::Done,
                    message,
                );
                headers.iter().for_each(|&header| unit.excuse_from_vectorising(header));
            }
            Shape::Run { group, .. } => {
                group.start.remark(Remark::Done, || {
                    format!(
                        "made a copy with one test for {} checks of arithmetic",
                        group.settled.len()
                    )
                });
                unit.loop_of(group.start.block())
                    .into_iter()
                    .for_each(|it| unit.excuse_from_vectorising(it));
            }
        }
    }
    unit.forget_analyses();
    regions.iter().zip(guards).for_each(|(region, guards)| copy::make(region, guards));
    changed
}
