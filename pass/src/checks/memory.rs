//! The checks that storage holds a value, and that a block may be given back.

use obcheck_abi::heap::Refusal;
use obcheck_abi::site::{Class, OperandType, Operation};
use obcheck_abi::token::Reason;
use obcheck_abi::{Fault, Semantic};
use obcheck_front::operation::{Deallocation, ScalarRead};

use super::claim::Claim;
use super::control;
use super::guard::{Guard, Outcome};
use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::{IntPredicate, Value};

const VERDICT: [OperandType; 2] =
    [OperandType { class: Class::Token, bits: 64 }, OperandType::ABSENT];

fn bits(reasons: impl IntoIterator<Item = Reason>) -> u8 {
    reasons.into_iter().fold(0, |all, reason| all | 1 << reason as u8)
}

/// `value` has just been read. Returns whether zero has to take its place, if that may be so.
///
/// One site serves all the reasons that have the same semantic, and the runtime names the fault.
pub fn holds_value(guard: &mut Guard, value: Value, read: ScalarRead) -> Option<Value> {
    let operands = [value, guard.builder.integer_type(64).zero()];
    let (operation, is_once) = (read.operation(), read.is_in_system_header);
    let claim = |reasons: &[Reason]| Claim {
        operation,
        words: &[Word::Operand(1)],
        types: VERDICT,
        ..Claim::bare(
            reasons[0].fault(operation),
            Condition::NoToken { reasons: bits(reasons.iter().copied()), is_once },
            &operands,
        )
    };
    if read.is_merged {
        return Some(guard.test_silently(claim(Reason::ALL)));
    }
    let is_left_to_vptr = read.has_vptr && guard.checks(Fault::AccessOfDestroyed);
    let mut pending = Vec::from_iter(read.reasons());
    pending.retain(|&reason| !is_left_to_vptr || reason < Reason::Destroyed);
    let mut is_replaced = None;
    while let Some(&first) = pending.first() {
        let semantic_of = |reason: Reason| guard.semantic(reason.fault(operation));
        let semantic = semantic_of(first);
        let group = Vec::from_iter(pending.extract_if(.., |&mut it| semantic_of(it) == semantic));
        match (semantic, first) {
            (Semantic::Ignore, Reason::NeverWritten) => {
                is_replaced = Some(guard.test_silently(claim(&[first])));
            }
            (Semantic::Ignore | Semantic::Assume, _) => {}
            _ => match guard.require(claim(&group)) {
                Outcome::Either(failed) if first == Reason::NeverWritten => {
                    is_replaced = Some(failed)
                }
                Outcome::Either(_) | Outcome::Passed => {}
            },
        }
    }
    is_replaced
}

/// `witness` is four bytes of a scalar that holds a value for as long as its object lives.
pub fn is_not_destroyed(guard: &mut Guard, fault: Fault, witness: Value) {
    let reasons = bits([Reason::PartDestroyed, Reason::Destroyed]);
    let operands = [witness, guard.builder.integer_type(64).zero()];
    guard.report_unless(Claim::bare(
        fault,
        Condition::NoToken { reasons, is_once: false },
        &operands,
    ));
}

/// `answer` is the watcher's to the question whether the block may be given back in this way.
pub fn may_release(guard: &mut Guard, how: Deallocation, answer: Value) {
    let (builder, word) = (&guard.builder, answer.ty());
    let differs = |value, number| builder.compare(IntPredicate::NE, value, word.constant(number));
    let is_in_use = differs(builder.and(answer, word.constant(0xff)), Reason::Freed as i128 + 1);
    let [is_allocated, has_same_allocator] =
        [Refusal::NeverAllocated, Refusal::OtherAllocator].map(|it| differs(answer, it as i128));
    if how != Deallocation::VirtualDelete {
        guard.report_unless(Claim {
            operation: Operation::Other,
            words: &[Word::Operand(1)],
            types: VERDICT,
            ..Claim::bare(Fault::FreedTwice, Condition::Holds, &[is_in_use, answer])
        });
        control::holds(guard, Fault::FreeOfNoAllocation, is_allocated);
    }
    if how != Deallocation::Operator {
        control::holds(guard, how.fault_if_other_allocator(), has_same_allocator);
    }
}
