//! Lowers the test for a token. The hot path only makes a quick comparison, and a call decides.

use obcheck_abi::token::Reason;

use super::cold::ODDS_OF_FAILURE;
use super::test::Test;
use crate::assertion::Assertion;
use crate::condition::token::{as_integer, is_in_window};
use crate::link::tokens::Tokens;
use crate::llvm::{Builder, IntPredicate, Opcode, Value};
use crate::loops::noise;

/// Moves the assertion to a block that only a doubt leads to, and builds its exact test there.
pub fn screen(assertion: Assertion, reasons: u8) -> Test {
    let (call, value) = (assertion.call, assertion.operand(0));
    let tokens = Tokens::before(call);
    let (builder, bits) = (&tokens.builder, as_integer(&tokens.builder, value));
    // The judge has to see the rest of the window, to learn that a narrow read meets random data.
    let doubt = if value.bits() == 32 {
        is_in_window(builder, bits, bits.ty().zero())
    } else {
        let half = builder.integer_type(16);
        let secret = builder.peek(half, tokens.pattern(Reason::NeverWritten));
        builder.compare(IntPredicate::EQ, builder.resize(bits, half, false), secret)
    };
    let is_just_loaded = value.is(Opcode::Load)
        && call.preceding().take(8).any(|it| it == value)
        && value.operand(0).ty().is_plain_pointer();
    let address = if is_just_loaded { value.operand(0) } else { tokens.null() };

    let head = call.block();
    let rest = call.next().expect("a block ends with a terminator").split_before();
    let exact = call.split_before();
    head.terminator().erase();
    Builder::at_end(head, call).branch_rarely(doubt, ODDS_OF_FAILURE, exact, rest);
    let join = |usual: Value, doubted| {
        Builder::before(rest.first()).phi(usual.ty(), &[(usual, head), (doubted, exact)])
    };
    // A choice of the replacement moves behind the screen too, and so costs the hot path nothing.
    let is_ready = |arm: Value| !arm.is_instruction() || arm == value;
    let (choices, others): (Vec<_>, Vec<_>) = call.users().partition(|user| {
        user.is(Opcode::Select) && user.operand(0) == call && user.operands().skip(1).all(is_ready)
    });
    if !others.is_empty() {
        let failed = join(builder.boolean(false), builder.boolean(true));
        call.replace_uses(failed);
        failed.set_operand(1, call);
    }
    for choice in choices {
        let joined = join(choice.operand(2), choice.operand(2));
        choice.replace_uses(joined);
        choice.set_operand(0, call);
        choice.move_before(exact.terminator());
        joined.set_operand(1, choice);
    }

    let tokens = Tokens::before(call);
    let window = noise::window_of(assertion).unwrap_or(tokens.null());
    let (verdict, size) = (tokens.judge(bits, reasons, address, window), assertion.operand(1));
    assertion.set_operand(1, verdict);
    size.erase_if_dead();
    let violated = tokens.builder.compare(IntPredicate::NE, verdict, verdict.ty().zero());
    Test { assertion, violated, result: None }
}
