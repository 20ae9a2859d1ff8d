//! signed-integer-overflow, for all but division. The result wraps.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};

use super::{Claim, type_of};
use crate::assertion::Word;
use crate::condition::{Arithmetic, Condition};
use crate::insert::Guard;
use crate::llvm::Value;

pub fn binary(
    guard: &mut Guard,
    arithmetic: Arithmetic,
    left: Value,
    right: Value,
) -> Option<Value> {
    let (operation, words): (_, &[Word]) = match arithmetic {
        Arithmetic::Add => (Operation::Add, &[Word::Result, Word::Operand(1)]),
        Arithmetic::Subtract => (Operation::Subtract, &[Word::Result, Word::Operand(1)]),
        Arithmetic::Multiply => (Operation::Multiply, &[Word::Operand(0), Word::Operand(1)]),
    };
    let outcome = guard.require(Claim {
        fault: Fault::SignedOverflow,
        condition: Condition::Fits(arithmetic),
        operands: &[left, right],
        operation,
        words,
        types: [type_of(left, true); 2],
    });
    outcome.goes_on().then(|| guard.builder.binary(arithmetic.opcode(), left, right))
}

pub fn negate(guard: &mut Guard, value: Value) -> Option<Value> {
    let wraps = require_negatable(guard, value, Operation::Negate);
    wraps.then(|| guard.builder.sub(value.ty().zero(), value))
}

pub fn absolute(guard: &mut Guard, value: Value) -> Option<Value> {
    let wraps = require_negatable(guard, value, Operation::Absolute);
    let minimum_is_poison = guard.builder.boolean(false);
    wraps.then(|| guard.builder.intrinsic("llvm.abs", &[value.ty()], &[value, minimum_is_poison]))
}

fn require_negatable(guard: &mut Guard, value: Value, operation: Operation) -> bool {
    let outcome = guard.require(Claim {
        fault: Fault::SignedOverflow,
        condition: Condition::Fits(Arithmetic::Subtract),
        operands: &[value.ty().zero(), value],
        operation,
        // Only the minimum fails, and it wraps to itself.
        words: &[Word::Result],
        types: [type_of(value, true), OperandType::ABSENT],
    });
    outcome.goes_on()
}
