//! Deals with the code that Clang emits for a compound assignment to an atomic object.

use super::inserter::Inserter;
use crate::assertion::Assertion;
use crate::llvm::{Block, Builder, Opcode, Value};

/// The atomic instruction that adds or subtracts this value, perhaps after narrowing it.
pub fn update_by(amount: Value) -> Option<Value> {
    let narrowed = amount.users().filter(|user| user.is(Opcode::Trunc));
    [amount].into_iter().chain(narrowed).flat_map(Value::users).find(|it| it.is(Opcode::AtomicRMW))
}

/// Clang converts the old value of a signed atomic object as if it were unsigned. A check would
/// then judge a number that the program never had.
pub fn restore_sign(operand: Value) {
    let signed = match operand.opcode() {
        Some(Opcode::ZExt) => Opcode::SExt,
        Some(Opcode::UIToFP) => Opcode::SIToFP,
        _ => return,
    };
    if operand.operand(0).is(Opcode::Phi) && retries(operand.block()) {
        let builder = Builder::before(operand);
        operand.replace_and_erase(builder.cast(signed, operand.operand(0), operand.ty()));
    }
}

/// The operation runs again whenever another thread has changed the object meanwhile. Each try gets
/// its replacement, but only the first violation is reported.
pub fn report_once(inserter: &Inserter) {
    let Some(finder) = inserter.sites.finder(inserter.unit) else { return };
    for block in inserter.unit.blocks().filter(|&it| retries(it)).collect::<Vec<_>>() {
        let mut assertions = finder.among(block.instructions());
        assertions.retain(|assertion| assertion.site.failure.goes_on());
        let before = block.predecessors().find(|&it| it != block);
        let Some(before) = before.filter(|_| !assertions.is_empty()) else { continue };
        let builder = Builder::before(before.terminator());
        let flag = Builder::before(inserter.unit.entry().first()).alloca(builder.integer_type(1));
        builder.store(builder.boolean(false), flag);
        assertions.into_iter().for_each(|assertion| skip_once_reported(assertion, flag));
    }
}

/// Whether the block is a whole compare-and-swap loop. A loop in the source has several blocks.
fn retries(block: Block) -> bool {
    let swaps = |it: Value| {
        it.is(Opcode::AtomicCmpXchg)
            || it.callee().is_some_and(|it| it.name().starts_with(b"__atomic_compare_exchange"))
    };
    block.first().is(Opcode::Phi)
        && block.successors().any(|next| next == block)
        && block.instructions().any(swaps)
}

fn skip_once_reported(assertion: Assertion, flag: Value) {
    let call = assertion.call;
    let builder = Builder::before(call);
    let violated = assertion.site.condition.violated(&builder, &assertion.operands());
    call.replace_uses(violated);
    let is_first = builder.and(violated, builder.not(builder.load(violated.ty(), flag)));
    builder.store(builder.or(violated, builder.load(violated.ty(), flag)), flag);

    let head = call.block();
    let rest = call.next().expect("a block ends with a terminator").split_before();
    let report = call.split_before();
    let jump = head.terminator();
    Builder::before(jump).branch(is_first, report, rest);
    jump.erase();
}
