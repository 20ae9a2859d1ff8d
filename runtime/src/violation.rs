//! A decoded violation.

use obcheck_abi::site::{Class, OperandType, Operation};
use obcheck_abi::{Fault, Semantic};

pub struct Violation<'a> {
    pub file: &'a [u8],
    pub line: u32,
    pub column: u32,
    pub fault: Fault,
    /// This is observe or enforce, since no other semantic reaches the handler.
    pub semantic: Semantic,
    pub operation: Operation,
    pub operands: [Operand<'a>; 2],
    /// The name is empty if the type is unknown.
    pub type_name: &'a [u8],
    /// The mangled name that an operand of the class `TypeName` points to. It is empty if no
    /// polymorphic object was found.
    pub found_type: &'a [u8],
    pub callee: Callee<'a>,
    /// Where the storage that holds a token was freed. It is empty if that is unknown.
    pub freed_at: &'a [u8],
}

/// The function that is called. What is unknown is empty.
#[derive(Clone, Copy, Default)]
pub struct Callee<'a> {
    pub name: &'a [u8],
    pub type_name: &'a [u8],
}

#[derive(Clone, Copy)]
pub struct Operand<'a> {
    pub of_type: OperandType,
    /// The value in 64-bit parts, the least significant first. Bits above the type's width mean
    /// nothing.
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
