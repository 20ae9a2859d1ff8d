//! What a check says must hold.

use obcheck_abi::Fault;
use obcheck_abi::site::{self, Class, OperandType};

use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::{Kind, Value};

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
    /// A claim whose report shows no values.
    pub fn bare(fault: Fault, condition: Condition, operands: &'a [Value]) -> Self {
        Self {
            fault,
            condition,
            operands,
            operation: site::Operation::Other,
            words: &[],
            types: [OperandType::ABSENT; 2],
        }
    }

    pub fn waits(&self) -> bool {
        self.condition.waits(self.operands[0])
    }
}

/// A constant for the report, which takes no room at the site.
pub fn constant(number: u64) -> OperandType {
    OperandType { bits: number as u32, ..OperandType::ABSENT }
}

/// The address of an element, from which one step moves by so many bytes.
pub fn element(step: i64) -> OperandType {
    OperandType { class: Class::Element, bits: step.unsigned_abs().try_into().unwrap_or(0) }
}

/// How the runtime is to read a number.
pub fn type_of(value: Value, is_signed: bool) -> OperandType {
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
