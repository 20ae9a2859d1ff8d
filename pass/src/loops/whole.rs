//! Versions a loop with one test before it, which covers all of its iterations.
//!
//! ```text
//! if (no check can fail) unchecked loop; else checked loop;
//! ```
//!
//! The copy makes the loop's own loads and stores in their own order, so nothing needs to be known
//! of what overlaps, except for the loads that the guard takes to be invariant.

use std::collections::HashSet;

use obcheck_logic::Refusal;
use obcheck_logic::machine::{Comparison, Machine};

use super::copy::{NestCopy, Role};
use super::guard::Guard;
use super::nest::Nest;
use super::ranges::Ranges;
use super::vectorisable;
use crate::assertion::Assertion;

/// These are guesses at a loop's trip count. A sum of data must not be able to overflow in that
/// many iterations. A loop that fails with `LONG` is better off with a test for each block, if it
/// can have that.
pub const LONG: i128 = 1 << 20;
pub const SHORT: i128 = 1 << 8;

/// With fewer iterations the test costs more than the checks.
const FEWEST_TRIPS: i128 = 4;

pub fn version(nest: &Nest, typical_trips: i128) -> Result<(), Refusal> {
    let guard = Guard::new(nest, true);
    if !is_dense(nest, &nest.assertions) {
        vectorisable::judge(&guard, nest.innermost())?;
    }
    settle_and_copy(Ranges::new(guard, typical_trips), &nest.assertions)
}

/// When a copy that loses only some checks is worth its size.
#[derive(Clone, Copy)]
pub enum Worth {
    IfDense,
    /// This is for the checked loop behind a scan. Correct programs run that loop too, on short
    /// runs and on large data.
    IfAnyIsOnAPointer,
}

/// Makes a copy that keeps the checks which depend on data, and so stays scalar, but loses the
/// others.
pub fn version_partly(nest: &Nest, worth: Worth) -> Result<(), Refusal> {
    let mut trial = Ranges::new(Guard::new(nest, false), SHORT);
    let variable = trial.settle_invariants(&nest.assertions);
    let stubborn: Vec<_> =
        variable.into_iter().filter(|&assertion| trial.settle(assertion).is_err()).collect();
    drop(trial);
    let mut settled = nest.assertions.clone();
    settled.retain(|assertion| stubborn.iter().all(|other| other.call != assertion.call));
    let pays = match worth {
        Worth::IfDense => is_dense(nest, &settled),
        Worth::IfAnyIsOnAPointer => settled.iter().any(|it| it.operand(0).ty().is_plain_pointer()),
    };
    if !pays {
        return Err("too few of its checks can be removed");
    }
    settle_and_copy(Ranges::new(Guard::new(nest, false), SHORT), &settled)
}

/// Whether these checks are a good part of a loop that will not be vectorised. A check that only
/// repeats another costs little.
fn is_dense(nest: &Nest, checks: &[Assertion]) -> bool {
    let claims: HashSet<_> = checks.iter().map(|it| (it.site.condition, it.operands())).collect();
    claims.len() >= 3 && claims.len() * 8 >= nest.size() - (checks.len() - claims.len())
}

fn settle_and_copy<'a>(
    mut ranges: Ranges<'a>,
    assertions: &[Assertion<'a>],
) -> Result<(), Refusal> {
    let nest = ranges.guard.nest;
    let variable = ranges.settle_invariants(assertions);
    // Without a count LLVM would not vectorise the copy, nor could the test bound much.
    ranges.steps_of(nest.innermost())?;
    // A counter's interval rests on its loop's count, so the counts come first.
    nest.loops.iter().for_each(|counted| _ = ranges.steps_of(counted));
    if nest.loops.len() == 1 && !variable.is_empty() {
        require_trips(&mut ranges, FEWEST_TRIPS)?;
    }
    variable.into_iter().try_for_each(|assertion| ranges.settle(assertion))?;
    ranges.require_exact_indices();
    if ranges.guard.test.never_holds() {
        return Err("a check may fail whatever its inputs are");
    }

    let outermost = nest.outermost();
    let mut copy = NestCopy::new(nest);
    copy.enter(nest, ranges.guard.last_block(), |phi| phi.incoming_from(outermost.preheader));
    copy.simplify(&ranges, assertions, Role::Unchecked);
    for from in outermost.exiting() {
        for exit in from.successors().filter(|exit| !nest.blocks.contains(exit)) {
            exit.phis().for_each(|phi| {
                phi.add_incoming(copy.value(phi.incoming_from(from)), copy.block(from))
            });
        }
    }
    ranges.guard.test.builder().jump(copy.block(outermost.header));
    ranges.guard.install();
    Ok(())
}

/// Sends short runs straight to the checked loop.
pub fn require_trips(ranges: &mut Ranges, fewest: i128) -> Result<(), Refusal> {
    let nest = ranges.guard.nest;
    let steps = ranges.steps_of(nest.outermost())?;
    let profiled = nest.unit.profiled_trips(nest.outermost().header);
    if profiled.map_or(steps.limits.1 + 1, i128::from) < fewest {
        return Err("it has too few iterations to gain from a copy");
    }
    let test = &mut ranges.guard.test;
    test.require_that(test.constant(fewest - 1), Comparison::AtMost, steps.low);
    ranges.guard.decide();
    Ok(())
}
