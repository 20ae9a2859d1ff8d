//! The overflow of signed, unsigned and `trap` integers, for all but division. The result wraps.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};

use super::claim::{Claim, type_of};
use super::guard::Guard;
use crate::assertion::Word;
use crate::condition::{Arithmetic, Condition, arithmetic};
use crate::llvm::Value;

/// When a result overflows, and which fault that is.
#[derive(Clone, Copy)]
pub struct Overflow {
    pub fault: Fault,
    pub is_signed: bool,
}

impl Overflow {
    pub const SIGNED: Self = Self { fault: Fault::SignedOverflow, is_signed: true };
}

pub fn binary(
    guard: &mut Guard,
    arithmetic: Arithmetic,
    left: Value,
    right: Value,
    overflow: Overflow,
) -> Option<Value> {
    let (operation, words): (_, &[Word]) = match arithmetic {
        Arithmetic::Add => (Operation::Add, &[Word::Result, Word::Operand(1)]),
        Arithmetic::Subtract => (Operation::Subtract, &[Word::Result, Word::Operand(1)]),
        Arithmetic::Multiply => (Operation::Multiply, &[Word::Operand(0), Word::Operand(1)]),
    };
    let outcome = guard.require(Claim {
        fault: overflow.fault,
        condition: fits(arithmetic, overflow),
        operands: &[left, right],
        operation,
        words,
        types: [type_of(left, overflow.is_signed); 2],
    });
    outcome.goes_on().then(|| arithmetic::wrapping(&guard.builder, arithmetic, left, right))
}

pub fn negate(guard: &mut Guard, value: Value, overflow: Overflow) -> Option<Value> {
    let wraps = require_negatable(guard, value, Operation::Negate, overflow);
    wraps.then(|| guard.builder.sub(value.ty().zero(), value))
}

pub fn absolute(guard: &mut Guard, value: Value, fault: Fault) -> Option<Value> {
    let wraps =
        require_negatable(guard, value, Operation::Absolute, Overflow { fault, is_signed: true });
    let minimum_is_poison = guard.builder.boolean(false);
    wraps.then(|| guard.builder.intrinsic("llvm.abs", &[value.ty()], &[value, minimum_is_poison]))
}

fn fits(arithmetic: Arithmetic, overflow: Overflow) -> Condition {
    if overflow.is_signed {
        Condition::Fits(arithmetic)
    } else {
        Condition::FitsUnsigned(arithmetic)
    }
}

fn require_negatable(
    guard: &mut Guard,
    value: Value,
    operation: Operation,
    overflow: Overflow,
) -> bool {
    let outcome = guard.require(Claim {
        fault: overflow.fault,
        condition: fits(Arithmetic::Subtract, overflow),
        operands: &[value.ty().zero(), value],
        operation,
        // Of signed values only the minimum fails, and it wraps to itself.
        words: if overflow.is_signed { &[Word::Result] } else { &[Word::Operand(1)] },
        types: [type_of(value, overflow.is_signed), OperandType::ABSENT],
    });
    outcome.goes_on()
}
