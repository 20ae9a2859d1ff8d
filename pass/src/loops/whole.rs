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
use super::{leaving, reloads, vectorisable};
use crate::assertion::Assertion;
use crate::condition::Condition;
use crate::llvm::{Block, Opcode, Value};

/// These are guesses at a loop's trip count. A sum of data must not be able to overflow in that
/// many iterations. A loop that fails with `LONG` is better off with a test for each block, if it
/// can have that.
pub const LONG: i128 = 1 << 20;
pub const SHORT: i128 = 1 << 8;

/// With fewer iterations the test costs more than the checks.
const FEWEST_TRIPS: i128 = 4;

/// A copy that loses fewer checks is not worth its size, unless it can be vectorised.
const FEWEST_CHECKS: usize = 3;

/// A copy that saves only checks on reloaded values must save this many.
const FEWEST_REPEATS: usize = 6;

pub fn version(nest: &Nest, typical_trips: i128) -> Result<(), Refusal> {
    let guard = Guard::new(nest, true);
    if !is_dense(nest, &nest.assertions) {
        vectorisable::judge(&guard, nest.innermost())?;
    }
    copy_if_counted(Ranges::new(guard, typical_trips), &nest.assertions).map(drop)
}

/// Makes a copy of a nest that keeps only the checks on data, if its innermost loop could then be
/// vectorised behind a short test. Returns the headers of the copy's inner loops, outer ones first.
///
/// The checked nest gets no other copy, so correct programs must pass this test. They might not, if it
/// covered a part that they pass over, such as a loop through a pointer that may be null.
pub fn version_addresses(nest: &Nest) -> Result<Vec<Block>, Refusal> {
    let innermost = nest.innermost();
    let is_certain = |assertion: &Assertion| {
        let is_innermost = innermost.blocks.contains(&assertion.call.block());
        nest.always_executes(if is_innermost { innermost.header.first() } else { assertion.call })
    };
    if !nest.assertions.iter().all(is_certain) {
        return Err("some of it may be passed over");
    }
    vectorisable::judge(&Guard::new(nest, false), innermost)?;
    let (settled, kept) = sort_assertions(nest, false, |trial, it| !trial.has_data(it));
    let is_on_a_pointer = |it: &Assertion| it.operand(0).ty().is_plain_pointer();
    if kept.iter().any(is_on_a_pointer) || settled.len() < FEWEST_CHECKS {
        return Err("too few of its checks can be removed");
    }
    let copy = copy_if_counted(Ranges::new(Guard::new(nest, false), SHORT), &settled)?;
    Ok(nest.loops[1..].iter().map(|inner| copy.block(inner.header)).collect())
}

/// Whether the test of the nest may fail on ordinary runs, because it takes the data of its innermost
/// loop to fill its type. A sum of such data fails only on very long runs, and does not count.
pub fn takes_data_for_extreme(nest: &Nest) -> bool {
    let innermost = nest.innermost();
    let instructions = || innermost.blocks.iter().flat_map(|block| block.instructions());
    let data = nest.dependents(instructions().filter(|it| it.is(Opcode::Load)));
    let totals = nest.dependents(innermost.header.phis().filter(|phi| data.contains(phi)));
    let is_on_data = |it: &Value| data.contains(it) && !totals.contains(it);
    nest.finder.among(instructions()).into_iter().any(|assertion| {
        let operands = assertion.operands();
        matches!(assertion.site.condition, Condition::Fits(_))
            && operands.iter().any(is_on_data)
            && !operands.iter().any(|it| totals.contains(it))
    })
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
    let pays = |settled: &[Assertion]| match worth {
        Worth::IfDense => is_dense(nest, settled),
        Worth::IfAnyIsOnAPointer => settled.iter().any(|it| it.operand(0).ty().is_plain_pointer()),
    };
    // A copy that leaves runs no handler, so what it loads through a container can be invariant.
    for leaves in [true, false] {
        let (settled, others) = sort_assertions(nest, leaves, |_, _| true);
        let saves_reloads = leaves && reloads::repeated_checks(nest, &others) >= FEWEST_REPEATS;
        if !saves_reloads && !pays(&settled) {
            break;
        } else if !leaves || leaving::precede_stores(nest, &others) {
            let tested = if leaves { &others[..] } else { &[] };
            let mut ranges = Ranges::new(Guard::new(nest, leaves), SHORT);
            let variable = ranges.settle_invariants(&settled);
            if !saves_reloads {
                ranges.steps_of(nest.innermost())?;
            }
            return settle_and_copy(ranges, &settled, variable, tested).map(drop);
        }
    }
    Err("too few of its checks can be removed")
}

/// Returns the assertions that a test before the loop can settle, and the others. Of those whose
/// operands vary, only the `candidates` are tried.
pub fn sort_assertions<'a>(
    nest: &'a Nest<'a>,
    trusts_checks: bool,
    candidates: impl Fn(&Ranges, Assertion) -> bool,
) -> (Vec<Assertion<'a>>, Vec<Assertion<'a>>) {
    let mut trial = Ranges::new(Guard::new(nest, trusts_checks), SHORT);
    let mut stubborn = trial.settle_invariants(&nest.assertions);
    trial.count_loops();
    stubborn.retain(|&it| !candidates(&trial, it) || trial.settle(it).is_err());
    nest.assertions.iter().partition(|it| stubborn.iter().all(|other| other.call != it.call))
}

/// Whether these checks are a good part of a loop that will not be vectorised. A check that only
/// repeats another costs little.
fn is_dense(nest: &Nest, checks: &[Assertion]) -> bool {
    let claims: HashSet<_> = checks.iter().map(|it| (it.site.condition, it.operands())).collect();
    claims.len() >= FEWEST_CHECKS && claims.len() * 8 >= nest.size() - (checks.len() - claims.len())
}

/// Copies a nest whose innermost loop has a count. Without one LLVM would not vectorise the copy, nor
/// could the test bound much.
fn copy_if_counted<'a>(
    mut ranges: Ranges<'a>,
    assertions: &[Assertion<'a>],
) -> Result<NestCopy, Refusal> {
    let variable = ranges.settle_invariants(assertions);
    ranges.steps_of(ranges.guard.nest.innermost())?;
    settle_and_copy(ranges, assertions, variable, &[])
}

/// The copy loses `assertions`, of which the `variable` ones have yet to be settled. It leaves for the
/// checked loop before one of `tested` fails.
fn settle_and_copy<'a>(
    mut ranges: Ranges<'a>,
    assertions: &[Assertion<'a>],
    variable: Vec<Assertion<'a>>,
    tested: &[Assertion],
) -> Result<NestCopy, Refusal> {
    let nest = ranges.guard.nest;
    ranges.count_loops();
    if nest.loops.len() == 1 && !variable.is_empty() && ranges.steps_of(nest.outermost()).is_ok() {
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
    if !tested.is_empty() {
        let replay = ranges.guard.new_block(c"obcheck.replay");
        leaving::leave_on_failure(nest, |it| copy.value(it), tested, replay);
    }
    ranges.guard.install();
    Ok(copy)
}

/// Returns the most iterations that the loop is expected to have, and refuses if those are too few.
pub fn expected_trips(ranges: &mut Ranges, fewest: i128) -> Result<i128, Refusal> {
    let nest = ranges.guard.nest;
    let steps = ranges.steps_of(nest.outermost())?;
    let profiled = nest.unit.profiled_trips(nest.outermost().header);
    Some(profiled.map_or(steps.limits.1 + 1, i128::from))
        .filter(|&trips| trips >= fewest)
        .ok_or("it has too few iterations to gain from a copy")
}

/// Sends short runs straight to the checked loop.
pub fn require_trips(ranges: &mut Ranges, fewest: i128) -> Result<(), Refusal> {
    expected_trips(ranges, fewest)?;
    let steps = ranges.steps_of(ranges.guard.nest.outermost())?;
    let test = &mut ranges.guard.test;
    test.require_that(test.constant(fewest - 1), Comparison::AtMost, steps.low);
    ranges.guard.decide();
    Ok(())
}
