//! Versions a loop with one test for each block of iterations, for checks that depend on the data.
//! A block here is a run of iterations, and not a basic block.
//!
//! ```text
//! if (the checks that need no data pass)
//!     for each block:
//!         if (a check fails before a load of its first iteration) break;
//!         scan it: the loop without its stores, gathering what the test needs
//!         if (a check may fail) break;
//!         run it unchecked
//! run the rest on the checked loop
//! ```
//!
//! The scan and the unchecked block are ordinary loops, which LLVM vectorises. If the loop stores
//! nothing, the scan has already computed the block's results, and those are kept.
//!
//! Lemma: if a check fails in a block, the block's test fails. Up to the first violation the scan
//! computes what the loop would, by the rules in `reads`. So the operands of that violation are
//! among what it has measured or tested, and nothing that it gathers later can hide them.

use std::collections::{HashMap, HashSet};

use obcheck_logic::Refusal;
use obcheck_logic::machine::Machine;
use obcheck_logic::target::Processor;

use super::copy::{NestCopy, Role};
use super::guard::Guard;
use super::nest::Nest;
use super::probe::Probe;
use super::ranges::{BlockData, Ranges};
use super::reads::{self, Stream};
use super::test::{Interval, Test};
use super::{scan, vectorisable, whole};
use crate::llvm::{Block, Builder, IntPredicate, Value};

/// The iterations in a block. They are enough to make its test cheap, and few enough for the
/// scanned data to stay in the cache.
const BLOCK_LENGTH: i128 = 1024;

/// With fewer iterations the checked loop is faster.
const FEWEST_TRIPS: i128 = 24;

/// After a failed test, this many runs of the loop go straight to the checked version. Legal data
/// that is too large for the test then wastes few scans. A long run wastes little, and always
/// tries.
const RUNS_SKIPPED: i128 = 15;
const LONG_RUN: i128 = 8 * BLOCK_LENGTH;

pub fn version(nest: &Nest) -> Result<(), Refusal> {
    let guard = Guard::new(nest, true);
    let running_total_users = vectorisable::judge(&guard, nest.outermost())?;
    drop(guard);
    attempt(nest, &running_total_users, false)
        .or_else(|_| attempt(nest, &running_total_users, true))
}

fn attempt(
    nest: &Nest,
    running_total_users: &HashSet<Value>,
    measures: bool,
) -> Result<(), Refusal> {
    let only = nest.outermost();
    let mut ranges = Ranges::new(Guard::new(nest, true), BLOCK_LENGTH);
    let variable = ranges.settle_invariants(&nest.assertions);
    whole::require_trips(&mut ranges, FEWEST_TRIPS)?;
    let steps = ranges.steps_of(only)?.low;

    let back_off = BackOff::test(&mut ranges.guard, steps);
    let head = BlockLoopHeader::new(&mut ranges.guard, steps);
    ranges.block = Some(BlockData {
        test: ranges.guard.new_test(c"obcheck.verdict"),
        steps: Interval::between(head.steps, head.steps, (0, BLOCK_LENGTH - 1)).late(),
        state: head.state.clone(),
        measures,
        running_total_users: running_total_users.clone(),
        measurements: Vec::new(),
        tested: Vec::new(),
        has_vector_abs: !nest.unit.module().target().is(Processor::X86_64)
            || nest.unit.has_feature("ssse3"),
    });
    variable.into_iter().try_for_each(|assertion| ranges.settle(assertion))?;
    ranges.require_exact_indices();
    if ranges.block.as_ref().is_some_and(BlockData::needs_scan) {
        reads::require_unsteered(&ranges)?;
        let streams = reads::streams(&mut ranges)?;
        head.stop_at_pages(&streams);
        let hazards = reads::hazards(&mut ranges, &streams, false)?;
        hazards.require_apart(&mut ranges.guard.test, BLOCK_LENGTH);
    }
    let block = ranges.block.take().expect("it was set above");
    if ranges.guard.test.never_holds() || block.test.never_holds() {
        return Err("a check may fail whatever its inputs are");
    }
    assemble(ranges, block, &head, back_off);
    Ok(())
}

/// The header of the outer loop, which goes round once for each block of iterations.
struct BlockLoopHeader {
    block: Block,
    /// For each phi of the loop's header, its value at the start of the block.
    state: HashMap<Value, Value>,
    /// The number of iterations that are still to come, less one.
    remaining: Value,
    /// The number of iterations in this block, less one.
    steps: Value,
    /// The number of iterations in the whole loop, less one.
    all_steps: Value,
}

impl BlockLoopHeader {
    fn new(guard: &mut Guard, all_steps: Value) -> Self {
        let start = guard.new_test(c"obcheck.block");
        let builder = start.builder();
        let state = guard
            .nest
            .outermost()
            .header
            .phis()
            .map(|phi| (phi, builder.phi(phi.ty(), &[])))
            .collect();
        let ty = all_steps.ty();
        let remaining = builder.phi(ty, &[]);
        let steps =
            builder.intrinsic("llvm.umin", &[ty], &[remaining, ty.constant(BLOCK_LENGTH - 1)]);
        Self { block: start.block, state, remaining, steps, all_steps }
    }

    /// Ends each block before any of the loads gets to a new page.
    fn stop_at_pages(&self, streams: &[Stream]) {
        let mut test = Test::new(self.block, self.steps);
        let done = test.builder().sub(self.all_steps, self.remaining);
        let most = reads::steps_within_pages(&mut test, streams, done, self.steps.operand(1));
        self.steps.following().for_each(|it| it.move_before(self.steps));
        self.steps.set_operand(1, most);
    }
}

/// Counts the runs of the loop that are still to skip the scan. Threads may race for the counter,
/// since any value is as correct as any other.
struct BackOff {
    /// This placeholder stands for the counter's address until the attempt has succeeded.
    address: Value,
}

impl BackOff {
    fn test(guard: &mut Guard, steps: Value) -> Self {
        let [skip, go_on] = [c"obcheck.skip", c"obcheck.guard"].map(|name| guard.new_block(name));
        let builder = guard.test.builder();
        let byte = builder.integer_type(8);
        let address = builder.freeze(byte.pointer().poison());
        let left = builder.relaxed(builder.load(byte, address));
        let is_long = builder.compare(IntPredicate::SGE, steps, steps.ty().constant(LONG_RUN));
        guard
            .test
            .require(builder.or(builder.compare(IntPredicate::EQ, left, byte.zero()), is_long));
        guard.test.branch(go_on, skip);

        let builder = Builder::at_end(skip, left);
        builder.relaxed(builder.store(builder.sub(left, byte.constant(1)), address));
        builder.jump(guard.fallback());
        Self { address }
    }

    fn start(self, nest: &Nest, builder: &Builder) {
        let counter = nest.unit.module().new_counter("obcheck.skips");
        self.address.replace_and_erase(counter);
        builder.relaxed(builder.store(builder.integer_type(8).constant(RUNS_SKIPPED), counter));
    }
}

fn assemble(mut ranges: Ranges, mut block: BlockData, head: &BlockLoopHeader, back_off: BackOff) {
    let nest = ranges.guard.nest;
    let only = nest.outermost();
    let like = only.preheader.terminator();
    let [passed, next, replay] = [c"obcheck.passed", c"obcheck.next", c"obcheck.replay"]
        .map(|name| ranges.guard.new_block(name));
    let entrance = ranges.guard.last_block();
    ranges.guard.test.builder().jump(head.block);

    let verdict = block.test.block;
    let scan = block.needs_scan().then(|| {
        let start = probe_block(&mut ranges, head, replay);
        let mut scan = NestCopy::new(nest);
        scan.run(nest, &head.state, head.steps, start, verdict);
        scan::prepare(&ranges, &mut scan, &mut block, start);
        scan
    });
    if scan.is_none() {
        Builder::at_end(head.block, like).jump(verdict);
    }
    block.test.branch(passed, replay);
    // A witness needs a run that stops at a violation, which the scan does not.
    let results = match scan.filter(|_| nest.stores.is_empty() && !nest.is_verified) {
        Some(scan) => {
            Builder::at_end(passed, like).jump(next);
            scan
        }
        None => {
            let mut unchecked = NestCopy::new(nest);
            unchecked.run(nest, &head.state, head.steps, passed, next);
            unchecked.simplify(&ranges, &nest.assertions, Role::Unchecked);
            unchecked
        }
    };

    let exit = only
        .latch
        .successors()
        .find(|&successor| successor != only.header)
        .expect("the latch exits");
    exit.phis()
        .for_each(|phi| phi.add_incoming(results.value(phi.incoming_from(only.latch)), next));
    let builder = Builder::at_end(next, like);
    let later = builder.sub(head.remaining, builder.add(head.steps, head.steps.ty().constant(1)));
    builder.branch(builder.compare(IntPredicate::SLT, later, later.ty().zero()), exit, head.block);
    head.remaining.add_incoming(head.all_steps, entrance);
    head.remaining.add_incoming(later, next);
    for phi in only.header.phis() {
        head.state[&phi].add_incoming(phi.incoming_from(only.preheader), entrance);
        head.state[&phi].add_incoming(results.value(phi.incoming_from(only.latch)), next);
        phi.add_incoming(head.state[&phi], replay);
    }
    let builder = Builder::at_end(replay, like);
    back_off.start(nest, &builder);
    builder.jump(only.header);
    ranges.guard.install();
}

/// Probes the first iteration of each block, if its scan needs that. Returns the basic block that is
/// to lead into the scan.
fn probe_block(ranges: &mut Ranges, head: &BlockLoopHeader, failure: Block) -> Block {
    let Some(goal) = reads::probe_goal(ranges) else { return head.block };
    let success = ranges.guard.new_block(c"obcheck.scan");
    let probe = Probe { goal, passed: ranges.guard.settled.clone(), success, failure };
    probe.build(ranges.guard.nest, head.block, |phi| head.state[&phi]);
    success
}
