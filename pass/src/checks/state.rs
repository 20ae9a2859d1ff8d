//! The checks on what an object is, or has been through. Only a read has a replacement: zero.

use obcheck_abi::Fault;
use obcheck_abi::site::{Class, OperandType, Operation};

use super::claim::Claim;
use super::guard::Guard;
use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::{Type, Value};

/// The variable is about to be read. After a violation it holds zero, but still counts as unset.
pub fn initialised(guard: &mut Guard, is_set: Value, variable: Value, ty: Type) {
    let outcome = guard.require(Claim::bare(Fault::Uninitialized, Condition::Holds, &[is_set]));
    if outcome.goes_on() {
        let builder = &guard.builder;
        let value = builder.load(ty, variable);
        value.set_unaligned();
        builder.store(outcome.replace(builder, ty.zero(), value), variable).set_unaligned();
    }
}

pub fn mutable(guard: &mut Guard, fault: Fault, address: Value, operation: Operation) {
    // A trivial assignment operator is a member call, but its report should speak of a store.
    let operation = if operation == Operation::Construct { operation } else { Operation::Store };
    let is_const = guard.builder.boolean(true);
    guard.report_unless(Claim {
        operation,
        ..Claim::bare(fault, Condition::Mutable, &[address, is_const])
    });
}

/// For a buffer that a function of the C library writes to, unless its count is zero.
pub fn mutable_unless(guard: &mut Guard, address: Value, is_unused: Value) {
    let is_const = guard.builder.not(is_unused);
    guard.report_unless(Claim {
        operation: Operation::Store,
        ..Claim::bare(Fault::ConstModified, Condition::Mutable, &[address, is_const])
    });
}

/// `found` is the name of the type that the object has instead.
pub fn has_type(guard: &mut Guard, fault: Fault, holds: Value, found: Value) {
    guard.report_unless(Claim {
        words: &[Word::Operand(1)],
        types: [OperandType { class: Class::TypeName, bits: found.bits() }, OperandType::ABSENT],
        ..Claim::bare(fault, Condition::Holds, &[holds, found])
    });
}

pub fn unfinished(guard: &mut Guard, can_go_on: Value) {
    guard.report_unless(Claim {
        operation: Operation::Call,
        ..Claim::bare(Fault::CoroutineResumed, Condition::Holds, &[can_go_on])
    });
}
