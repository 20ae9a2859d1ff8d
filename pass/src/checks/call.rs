//! The checks on what a function and its caller promise each other. None has a replacement.

use obcheck_abi::Fault;
use obcheck_abi::site::callee::NAME_FOLLOWS;
use obcheck_abi::site::{OperandType, Operation};

use super::claim::{Claim, constant, type_of};
use super::guard::Guard;
use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::Value;
use crate::signature::Signature;

/// `gaps` are the sizes of the patchable entries that the callee may have.
pub fn signature(guard: &mut Guard, callee: Value, expected: Signature, gaps: &[usize]) {
    if !guard.checks(Fault::FunctionType) {
        return;
    }
    let end = expected.end_of_prefix(&guard.builder, callee, gaps);
    guard.require(Claim {
        words: &[Word::Operand(0)],
        types: [type_of(end, false), OperandType::ABSENT],
        ..Claim::bare(Fault::FunctionType, Condition::HasSignature(expected), &[end])
    });
}

/// `value` is a pointer, or a `bool` that is false for null. For an argument, the origin has the
/// callee's name.
pub fn non_null(guard: &mut Guard, fault: Fault, value: Value, argument: Option<u32>) {
    let condition = if value.ty().is_integer() { Condition::Holds } else { Condition::NonNull };
    guard.report_unless(Claim {
        operation: Operation::Access,
        types: argument.map_or([OperandType::ABSENT; 2], |it| [NAME_FOLLOWS, constant(it.into())]),
        ..Claim::bare(fault, condition, &[value])
    });
}

/// The origin has the name of the `noreturn` function that has returned.
pub fn has_returned(guard: &mut Guard) {
    let never = guard.builder.boolean(false);
    guard.report_unless(Claim {
        types: [NAME_FOLLOWS, OperandType::ABSENT],
        ..Claim::bare(Fault::Noreturn, Condition::Holds, &[never])
    });
    guard.builder.intrinsic("llvm.trap", &[], &[]);
}
