//! Versions a loop as vector code that tests its own results, for checks that depend on the data.
//! A *chunk* is the few iterations that it computes at once, and keeps in registers until they pass.
//!
//! ```text
//! if (the checks that need no data pass)
//!     for each block of iterations:
//!         if (no check fails before a load of its first iteration)
//!             while (a long chunk keeps to the quick bounds) store it;
//!             while (a short chunk passes the exact tests) store it;
//!         for each iteration that is left: if (a check fails) go on in the checked loop;
//! ```
//!
//! Lemma: a chunk that passes has no violation, and has done what the loop would. No store of a
//! chunk reaches a later load of it, so up to the first violation each lane holds the loop's own
//! values, and that violation would raise an alarm. A block ends before any load gets to a new page,
//! and a probe shows that the loop makes the loads of its first iteration. So no chunk faults early.
//!
//! ```text
//! body      the loop as straight-line code
//! carried   its counters, totals and delayed values
//! exact     the test of each assertion
//! quick     cheaper bounds that imply those tests
//! plan      which of the two vector loops are built, and what they need
//! progress  the variables that all the loops share
//! part      the values of one vector's worth of iterations
//! tier      one vector loop
//! ```

mod body;
mod carried;
mod exact;
mod part;
mod plan;
mod progress;
mod quick;
mod tier;

use obcheck_logic::Refusal;
use obcheck_logic::machine::{Machine, Operation};

use super::copy::{NestCopy, Role};
use super::guard::Guard;
use super::nest::Nest;
use super::probe::Probe;
use super::ranges::Ranges;
use super::reads::{self, Stream};
use super::test::{Interval, Test};
use super::{leaving, vectorisable, whole};
use crate::assertion::Assertion;
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};
use body::{Body, UNFIT};
use carried::Carried;
use part::Source;
use plan::{Plan, Tier};
use progress::{Progress, Variable};

/// A loop that is known to have fewer iterations would never fill a chunk.
const FEWEST_TRIPS: i128 = 8;

const LONGEST_BLOCK: i128 = 1 << quick::BLOCK_BITS;

/// The widest stride of a load, in elements.
const WIDEST_STRIDE: i64 = 4;

/// Which vector loops to build.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tiers {
    Both,
    /// This is for data that has already failed a cheaper test.
    ExactOnly,
}

/// Returns whether correct programs may still run the checked loop, because their arrays overlap.
pub fn version<'a>(nest: &'a Nest<'a>, tiers: Tiers) -> Result<bool, Refusal> {
    let only = nest.outermost();
    let is_masked = |&store: &Value| !nest.always_executes(store);
    if nest.unit.vector_bits(only.header) < 128
        || nest.stores.iter().any(is_masked)
        || nest.instructions().any(Value::is_lifetime_marker)
    {
        return Err(UNFIT);
    }
    vectorisable::judge(&Guard::new(nest, true), only)?;
    let (settled, tested) = whole::sort_assertions(nest, true, |trial, it| !trial.has_data(it));
    if tested.iter().any(|it| it.operands().iter().any(|operand| operand.bits() == 0)) {
        return Err(UNFIT);
    }

    let mut ranges = Ranges::new(Guard::new(nest, true), whole::SHORT);
    let variable = ranges.settle_invariants(&settled);
    let most_trips = whole::expected_trips(&mut ranges, FEWEST_TRIPS)?;
    variable.into_iter().try_for_each(|assertion| ranges.settle(assertion))?;
    ranges.require_exact_indices();
    reads::require_unsteered(&ranges)?;
    let streams = reads::streams(&mut ranges)?;
    if !streams.iter().all(|stream| is_simple(nest, stream)) {
        return Err(UNFIT);
    }

    let body = Body::new(nest)?;
    let carried = Carried::new(&body, &ranges.guard)?;
    let results = results(nest)?;
    let most_trips = if tiers == Tiers::Both { most_trips } else { 0 };
    let plan = Plan::new(&body, &carried, &mut ranges, &tested, most_trips)?;
    let hazards = reads::hazards(&mut ranges, &streams, true)?;
    let steps = ranges.steps_of(only)?;
    for phi in only.header.phis() {
        // The guard confirms that a phi is invariant only if it has been asked for its value.
        if ranges.guard.is_invariant(phi) {
            ranges.guard.value_of(phi);
        }
    }
    if ranges.guard.test.never_holds() {
        return Err("a check may fail whatever its inputs are");
    }

    let [head, scalar, next] = [c"obcheck.block", c"obcheck.scalar", c"obcheck.next"]
        .map(|name| ranges.guard.new_block(name));
    let at = |block| Builder::at_end(block, only.preheader.terminator());
    let builder = at(ranges.guard.last_block());
    let progress = Progress::new(nest, &carried, &builder);
    let trips = builder.add(steps.low, steps.low.ty().constant(1));
    let end = Variable::new(nest, &builder, trips);
    // Where arrays overlap the scalar loop does it all, unless it has to put off its stores too.
    let puts_off_stores = !leaving::precede_stores(nest, &tested);
    let if_overlapping = if puts_off_stores { ranges.guard.fallback() } else { scalar };
    let longest = plan.tiers.iter().map(Tier::length).max().expect("a plan has a tier");
    hazards.require_apart(&mut ranges.guard.test, longest);
    ranges.guard.test.branch(head, if_overlapping);

    let source = Source {
        body: &body,
        carried: &carried,
        plan: &plan,
        streams: &streams,
        progress: &progress,
    };
    build_vector_loops(source, &ranges, head, steps, end, scalar);
    build_scalar_loop(source, &ranges, (&settled, &tested), scalar, end, next);

    let builder = at(next);
    let exit = only.latch.successors().find(|&it| it != only.header).expect("the latch exits");
    progress.done.set(&builder, end.get(&builder));
    let state = progress.state(&builder);
    for (phi, result) in exit.phis().zip(results) {
        phi.add_incoming(state.get(&result).copied().unwrap_or(result), next);
    }
    builder.branch(builder.compare(IntPredicate::EQ, end.get(&builder), trips), exit, head);
    drop(body);
    ranges.guard.install();
    Ok(puts_off_stores)
}

/// Whether a vector can be loaded or stored in one piece. A sanitizer would judge the gaps.
fn is_simple(nest: &Nest, stream: &Stream) -> bool {
    let sanitizers = ["sanitize_address", "sanitize_hwaddress", "sanitize_thread"];
    let may_skip = stream.access.is(Opcode::Load)
        && !sanitizers.iter().any(|name| nest.unit.has_attribute(name));
    let size = stream.access.access_size() as i64;
    let element =
        if stream.access.is(Opcode::Load) { stream.access } else { stream.access.operand(0) };
    i64::from(element.bits()) == 8 * size
        && stream.stride % size == 0
        && stream.stride.abs() <= if may_skip { WIDEST_STRIDE * size } else { size }
}

/// For each phi of the exit, the header's phi that would get its value next, or a value from outside.
fn results(nest: &Nest) -> Result<Vec<Value>, Refusal> {
    let only = nest.outermost();
    let exit = only.latch.successors().find(|&it| it != only.header).expect("the latch exits");
    let source = |result: Value| match nest.contains(result) {
        true => only.header.phis().find(|phi| phi.incoming_from(only.latch) == result),
        false => Some(result),
    };
    exit.phis().map(|phi| source(phi.incoming_from(only.latch)).ok_or(UNFIT)).collect()
}

/// Starts a block at `head`, sets its `end`, and goes on to `scalar` with what is left of it.
fn build_vector_loops(
    source: Source,
    ranges: &Ranges,
    head: Block,
    all_steps: Interval,
    end: Variable,
    scalar: Block,
) {
    let nest = source.body.nest;
    let like = nest.outermost().preheader.terminator();
    let builder = Builder::at_end(head, like);
    let [cut, start] = [c"obcheck.cut", c"obcheck.start"].map(|name| builder.new_block(name));
    let steps = all_steps.low;
    let longest = steps.ty().constant(LONGEST_BLOCK - 1);
    // Most short runs are one block, which takes less to find out than where a block ends.
    let mut test = Test::new(head, like);
    reads::require_one_block(&mut test, source.streams, all_steps, LONGEST_BLOCK - 1);
    end.set(&builder, builder.add(steps, test.constant(1)));
    test.choose(start, cut);

    let mut test = Test::new(cut, like);
    let builder = test.builder();
    let done = source.progress.done.get(&builder);
    let most = reads::steps_within_pages(&mut test, source.streams, done, longest);
    let most = test.compute(Operation::Least, most, builder.sub(steps, done));
    end.set(&builder, builder.add(done, builder.add(most, test.constant(1))));
    builder.jump(start);

    let (builder, mut from) = (Builder::at_end(start, like), start);
    let last = end.get(&builder);
    if let Some(goal) = reads::probe_goal(ranges) {
        let (success, state) =
            (builder.new_block(c"obcheck.probed"), source.progress.state(&builder));
        let probe = Probe { goal, passed: ranges.guard.settled.clone(), success, failure: scalar };
        probe.build(nest, start, |phi| state[&phi]);
        from = success;
    }
    for tier in &source.plan.tiers {
        from = tier::build(source, ranges, tier, from, last);
    }
    Builder::at_end(from, like).jump(scalar);
}

/// Runs the rest of the block one iteration at a time, from `start`, and goes on to `next`.
fn build_scalar_loop(
    source: Source,
    ranges: &Ranges,
    (settled, tested): (&[Assertion], &[Assertion]),
    start: Block,
    end: Variable,
    next: Block,
) {
    let (nest, progress) = (source.body.nest, source.progress);
    let at = |block| Builder::at_end(block, nest.outermost().preheader.terminator());
    let builder = at(start);
    let [enter, ran, replay] =
        [c"obcheck.rest", c"obcheck.ran", c"obcheck.replay"].map(|name| builder.new_block(name));
    let (done, end) = (progress.done.get(&builder), end.get(&builder));
    builder.branch(builder.compare(IntPredicate::EQ, done, end), next, enter);

    let (builder, mut copy) = (at(enter), NestCopy::new(nest));
    let steps = builder.sub(builder.sub(end, done), end.ty().constant(1));
    copy.run(nest, &progress.state(&builder), steps, enter, ran);
    let latch = copy.block(nest.outermost().latch).terminator();
    latch.hint("llvm.loop.unroll.disable");
    if !leaving::precede_stores(nest, tested) {
        nest.stores.iter().for_each(|&store| copy.value(store).move_before(latch));
    }
    copy.simplify(ranges, settled, Role::Leaving);
    progress.catch_up(&at(ran), &copy, end);
    at(ran).jump(next);
    leaving::leave_on_failure(nest, |it| copy.value(it), tested, replay);
}
