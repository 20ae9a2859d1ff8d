//! A decoded violation.

use obcheck_abi::site::{Class, Context, OperandType, Operation};
use obcheck_abi::{Fault, Semantic};

use crate::text::Text;

pub struct Violation<'a> {
    pub file: &'a [u8],
    pub function: &'a [u8],
    pub context: Context<&'a [u8]>,
    pub caller: Caller<'a>,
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

impl Violation<'_> {
    #[inline(never)]
    pub fn write_place(&self, text: &mut Text) {
        text.escaped(self.file).byte(b':').number(self.line).byte(b':').number(self.column);
    }

    /// An observed violation of which nothing else is known.
    pub fn of(fault: Fault) -> Self {
        Self {
            file: b"",
            function: b"",
            context: Context::default(),
            caller: Caller::default(),
            line: 0,
            column: 0,
            fault,
            semantic: Semantic::Observe,
            operation: Operation::Other,
            operands: [Operand { of_type: OperandType::ABSENT, parts: &[] }; 2],
            type_name: b"",
            found_type: b"",
            callee: Callee::default(),
            freed_at: b"",
        }
    }
}

/// The frame of the program's own code that has led to a violation in a system header. Each string is
/// empty if there is none.
#[derive(Clone, Copy, Default)]
pub struct Caller<'a> {
    pub function: &'a [u8],
    /// `FILE:LINE:COLUMN`, or without debug information `"MODULE" 0xOFFSET`.
    pub location: &'a [u8],
    /// The build ID of that module, in hexadecimal.
    pub build_id: &'a [u8],
}

impl Caller<'_> {
    pub fn has_line(&self) -> bool {
        !matches!(self.location, [] | [b'"', ..])
    }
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
