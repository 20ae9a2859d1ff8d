//! A decoded violation.

use obcheck_abi::site::{Class, OperandType, Operation};
use obcheck_abi::{Fault, Semantic};

pub struct Violation<'a> {
    pub file: &'a [u8],
    pub line: u32,
    pub column: u32,
    pub fault: Fault,
    /// Observe or enforce.
    pub semantic: Semantic,
    pub operation: Operation,
    pub operands: [Operand<'a>; 2],
    /// Empty if unknown.
    pub type_name: &'a [u8],
    /// What an operand of the class `TypeName` points to. Empty if there is no object.
    pub found_type: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub of_type: OperandType,
    /// The least significant first. Bits above the type's width mean nothing.
    pub parts: &'a [u64],
}

impl Operand<'_> {
    pub fn is_integer(self) -> bool {
        matches!(self.of_type.class, Class::Signed | Class::Unsigned)
    }

    pub fn address(self) -> usize {
        self.parts.first().map_or(0, |&word| word as usize)
    }
}
