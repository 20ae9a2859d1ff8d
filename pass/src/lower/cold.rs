//! Builds the branch and the cold half of a check.

use super::SiteTable;
use super::report::Reporter;
use super::test::Test;
use crate::llvm::{Block, Builder, Opcode, Unit, Value};
use crate::semantics::Failure;

/// As for `__builtin_expect` in UBSan: low enough to put a block after all the others.
const ODDS_OF_FAILURE: u32 = 1 << 20;

pub struct ColdPaths<'a> {
    reporter: Reporter<'a>,
    /// Unoptimised code has a trap for each check, so that a debugger shows which one it was.
    shares_traps: bool,
    trap: Option<Block>,
}

impl<'a> ColdPaths<'a> {
    pub fn new(unit: Unit, table: &'a mut SiteTable, shares_traps: bool) -> Self {
        Self { reporter: Reporter::new(unit, table), shares_traps, trap: None }
    }

    pub fn add(&mut self, test: &Test) {
        let call = test.assertion.call;
        let head = call.block();
        let rest = call.split_before();
        let cold = match test.assertion.site.failure {
            Failure::Traps => self.trap(call),
            failure => self.report(test, failure.goes_on().then_some(rest)),
        };
        head.terminator().erase();
        Builder::at_end(head, call).branch_rarely(test.violated, ODDS_OF_FAILURE, cold, rest);
        if test.assertion.site.failure.goes_on() {
            rejoin(call, head, cold);
        }
        test.assertion.erase();
    }

    fn trap(&mut self, call: Value) -> Block {
        if let Some(shared) = self.trap.filter(|_| self.shares_traps) {
            shared.first().merge_position(call);
            return shared;
        }
        let block = Builder::before(call).new_block(c"obcheck.trap");
        let builder = Builder::at_end(block, call);
        builder.intrinsic("llvm.trap", &[], &[]);
        builder.unreachable();
        *self.trap.insert(block)
    }

    fn report(&mut self, test: &Test, goes_on_to: Option<Block>) -> Block {
        let call = test.assertion.call;
        let block = Builder::before(call).new_block(c"obcheck.report");
        let builder = Builder::at_end(block, call);
        self.reporter.call(&builder, test.assertion, &test.words(&builder));
        match goes_on_to {
            Some(rest) => builder.jump(rest),
            None => builder.unreachable(),
        }
        block
    }
}

/// Gives the code after an assertion its answer. A choice between two values that both exist by
/// then becomes a phi, which costs the hot path nothing.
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
    // The optimiser has found the operation undefined, and dropped all that came after it.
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
