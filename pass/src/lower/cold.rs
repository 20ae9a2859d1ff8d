//! Builds the branch and the cold half of a check.

use std::collections::HashMap;

use obcheck_abi::trap;

use super::position::Position;
use super::report::Reporter;
use super::test::{Test, words};
use crate::assertion::{Assertion, Unwind};
use crate::llvm::{Block, Builder, Opcode, Value};
use crate::semantics::Failure;

/// A check is taken to fail once in this many times, as in UBSan. That is rare enough to put its
/// cold block after all the others.
pub(super) const ODDS_OF_FAILURE: u32 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Traps {
    /// Each check has a trap of its own, which names the fault and keeps the check's line.
    Separate,
    /// The checks of a function share one trap.
    Merged,
}

pub struct ColdPaths<'a> {
    traps: Traps,
    reporter: Reporter<'a>,
    /// Whether the copies of a check may share a cold path.
    shares_paths: bool,
    /// The shared paths that do not lead back. The key is the index of a site, or None for the
    /// trap.
    dead_ends: HashMap<Option<usize>, Block>,
}

impl<'a> ColdPaths<'a> {
    pub fn new(reporter: Reporter<'a>, position: Position, traps: Traps) -> Self {
        Self { traps, reporter, shares_paths: position.is_optimised, dead_ends: HashMap::new() }
    }

    /// Replaces an assertion by a branch to a cold path. `is_fatal` says that the operation would
    /// fault after a violation. `repeats` are the assertions that come straight after this one and
    /// fail whenever it does.
    pub fn add(&mut self, test: &Test, is_fatal: bool, repeats: &[Assertion]) {
        let call = test.assertion.call;
        let head = call.block();
        let rest = call.split_before();
        let rejoins = test.assertion.site.failure.goes_on() && !is_fatal;
        let (cold, end) = if rejoins {
            self.detour(test, repeats, rest)
        } else {
            (self.dead_end(test, is_fatal), rest)
        };
        head.terminator().erase();
        Builder::at_end(head, call).branch_rarely(test.violated, ODDS_OF_FAILURE, cold, rest);
        if rejoins {
            rejoin(call, head, end);
        }
        test.assertion.erase();
        repeats.iter().for_each(|repeat| repeat.erase());
    }

    /// Builds a cold path that reports and then goes on to `rest`. Returns its first and last
    /// blocks.
    fn detour(&mut self, test: &Test, repeats: &[Assertion], rest: Block) -> (Block, Block) {
        let (block, builder) = new_path(test.assertion.call);
        let report = self.reporter.call(
            &builder,
            test.assertion,
            &words(test.assertion, Some(test), &builder),
            false,
        );
        for &repeat in repeats {
            let builder = Builder::at_end(block, repeat.call);
            self.reporter.call(&builder, repeat, &words(repeat, None, &builder), false);
        }
        builder.jump(rest);
        (block, unwind(report, test).unwrap_or(block))
    }

    fn dead_end(&mut self, test: &Test, is_fatal: bool) -> Block {
        let Assertion { call, index, site } = test.assertion;
        let traps = site.failure == Failure::Traps;
        let is_merged = traps && self.traps == Traps::Merged;
        let key = (!is_merged).then_some(index);
        if let Some(&shared) = self.dead_ends.get(&key) {
            shared.instructions().for_each(|instruction| instruction.merge_position(call));
            return shared;
        }
        let (block, builder) = new_path(call);
        let last = match traps {
            true if is_merged => builder.intrinsic("llvm.trap", &[], &[]),
            true => builder.distinct_trap(trap::number_of(site.record.shape.fault)),
            false => self.reporter.call(
                &builder,
                test.assertion,
                &words(test.assertion, Some(test), &builder),
                is_fatal,
            ),
        };
        builder.unreachable();
        unwind(last, test);
        // A trap, and a report from a system header, must show which call was inlined there.
        let tells_no_caller = !traps && site.record.context.system_paths.is_empty();
        if is_merged || self.shares_paths && tells_no_caller && site.words.is_empty() {
            self.dead_ends.insert(key, block);
        }
        block
    }
}

/// Sends an exception from the report to its landing pad. Returns the block that follows the report.
fn unwind(report: Value, test: &Test) -> Option<Block> {
    let Unwind::To(pad) = test.assertion.site.unwind else { return None };
    Some(report.into_invoke(pad))
}

fn new_path(call: Value) -> (Block, Builder) {
    let block = Builder::before(call).new_block(c"obcheck.failed");
    (block, Builder::at_end(block, call))
}

/// Replaces the uses of an assertion's result by a phi of the two paths. A select between two
/// values that both exist by then becomes a phi itself, which costs the hot path nothing.
fn rejoin(call: Value, head: Block, cold: Block) {
    let rest = call.block();
    let builder = Builder::before(call);
    let is_in = |block, value: Value| value.is_instruction() && value.block() == block;
    let is_choice = |user: &Value| {
        user.is(Opcode::Select)
            && is_in(rest, *user)
            && user.operand(0) == call
            && !user.operands().skip(1).any(|arm| is_in(rest, arm))
    };
    for choice in call.users().filter(is_choice).collect::<Vec<_>>() {
        let (replacement, usual) = (choice.operand(1), choice.operand(2));
        choice.replace_and_erase(builder.phi(usual.ty(), &[(usual, head), (replacement, cold)]));
        if replacement != usual {
            sink(replacement, head, cold.terminator());
        }
    }
    if call.is_used() {
        let answers = [(builder.boolean(false), head), (builder.boolean(true), cold)];
        call.replace_uses(builder.phi(call.ty(), &answers));
    }
    trap_if_nothing_follows(call);
}

/// Adds a trap if only `unreachable` follows the check. The optimiser may have found the operation
/// undefined, and dropped all that came after it.
pub(super) fn trap_if_nothing_follows(call: Value) {
    if let Some(end) =
        call.following().find(|next| next.has_side_effects() || next.next().is_none())
        && end.is(Opcode::Unreachable)
    {
        Builder::before(call).intrinsic("llvm.trap", &[], &[]);
    }
}

/// Moves the part of `value` that only the cold path needs from `head` to just before `place`.
fn sink(value: Value, head: Block, place: Value) {
    use Opcode::{FCmp, SExt, Select, ZExt};
    if matches!(value.opcode(), Some(Select | FCmp | SExt | ZExt))
        && value.block() == head
        && value.only_user().is_some()
    {
        value.move_before(place);
        value.operands().for_each(|operand| sink(operand, head, value));
    }
}
