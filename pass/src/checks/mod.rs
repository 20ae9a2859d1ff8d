//! The checks. Each states its conditions and gives the replacement value. None touches control
//! flow, or knows a semantic.

pub mod control;
mod conversion;
mod division;
pub mod floating;
mod overflow;
pub mod pointer;
mod shift;
pub mod state;
pub mod value;

use obcheck_abi::Fault;
use obcheck_abi::site::{self, Class, OperandType};

use crate::assertion::Word;
use crate::condition::{Arithmetic, Condition, ShiftRule};
use crate::frontend::facts::Integer;
use crate::insert::Guard;
use crate::llvm::{Kind, Opcode, Value};

/// An operation that may be undefined, whether a marker or its own instruction said so.
#[derive(Clone, Copy)]
pub enum Operation {
    Arithmetic {
        arithmetic: Arithmetic,
        left: Value,
        right: Value,
        overflow: Overflow,
    },
    Negate(Value, Overflow),
    Absolute(Value),
    /// The opcode is that of a division or a remainder.
    Divide {
        opcode: Opcode,
        dividend: Value,
        divisor: Value,
        /// The fault of `MIN / -1`.
        overflow: Fault,
    },
    /// The count is in its own type. There is a rule only if the language limits the value.
    Shift {
        opcode: Opcode,
        value: Value,
        count: Value,
        count_is_signed: bool,
        rule: Option<ShiftRule>,
    },
    FloatToInteger {
        value: Value,
        target: Integer,
        enumeration: Option<Integer>,
    },
    IntegerToEnum {
        value: Value,
        is_signed: bool,
        target: Integer,
        enumeration: Integer,
    },
    /// An implicit conversion between integers, which has been asked for.
    Narrow {
        value: Value,
        is_signed: bool,
        target: Integer,
        fault: Fault,
    },
    Use {
        pointer: Value,
        how: site::Operation,
    },
}

/// When a result overflows, and which fault that is.
#[derive(Clone, Copy)]
pub struct Overflow {
    pub fault: Fault,
    pub is_signed: bool,
    /// False if the result is defined here, and only its store is checked.
    pub is_checked: bool,
}

impl Overflow {
    pub const SIGNED: Self =
        Self { fault: Fault::SignedOverflow, is_signed: true, is_checked: true };
}

/// One thing that must hold, and how to report that it does not.
pub struct Claim<'a> {
    pub fault: Fault,
    pub condition: Condition,
    pub operands: &'a [Value],
    pub operation: site::Operation,
    pub words: &'static [Word],
    pub types: [OperandType; 2],
}

impl<'a> Claim<'a> {
    /// One whose report has no values.
    fn bare(fault: Fault, condition: Condition, operands: &'a [Value]) -> Self {
        Self {
            fault,
            condition,
            operands,
            operation: site::Operation::Other,
            words: &[],
            types: [OperandType::ABSENT; 2],
        }
    }
}

/// A constant for the report, which takes no room at the site.
fn constant(number: u64) -> OperandType {
    OperandType { bits: number as u32, ..OperandType::ABSENT }
}

/// Guards the operation. Returns its value, unless the instruction can stay as it is.
pub fn check(guard: &mut Guard, operation: Operation) -> Option<Value> {
    match operation {
        Operation::Arithmetic { arithmetic, left, right, overflow } => {
            overflow::binary(guard, arithmetic, left, right, overflow)
        }
        Operation::Negate(value, overflow) => overflow::negate(guard, value, overflow),
        Operation::Absolute(value) => overflow::absolute(guard, value),
        Operation::Divide { opcode, dividend, divisor, overflow } => {
            division::check(guard, opcode, dividend, divisor, overflow)
        }
        Operation::Shift { opcode, value, count, count_is_signed, rule } => {
            shift::check(guard, opcode, value, (count, count_is_signed), rule)
        }
        Operation::FloatToInteger { value, target, enumeration } => {
            conversion::float_to_integer(guard, value, target, enumeration)
        }
        Operation::IntegerToEnum { value, is_signed, target, enumeration } => {
            conversion::integer_to_enum(guard, value, is_signed, target, enumeration)
        }
        Operation::Narrow { value, is_signed, target, fault } => {
            conversion::narrow(guard, value, is_signed, target, fault)
        }
        Operation::Use { pointer, how } => {
            pointer::non_null(guard, Fault::Null, pointer, how, 0);
            None
        }
    }
}

/// How the runtime is to read a number.
fn type_of(value: Value, is_signed: bool) -> OperandType {
    let class = match value.ty().kind() {
        Kind::LLVMIntegerTypeKind if is_signed => Class::Signed,
        Kind::LLVMIntegerTypeKind => Class::Unsigned,
        Kind::LLVMPointerTypeKind => return OperandType { class: Class::Address, bits: 64 },
        Kind::LLVMBFloatTypeKind => Class::BrainFloat,
        Kind::LLVMX86_FP80TypeKind => Class::X87,
        Kind::LLVMPPC_FP128TypeKind => Class::DoubleDouble,
        _ => Class::Ieee,
    };
    OperandType { class, bits: value.bits() }
}
