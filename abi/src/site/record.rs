//! The contents of a site record.

use super::operation::Operation;
use crate::semantic::Semantic;
use crate::table::Fault;

/// The first byte of every site, in this and every later format.
pub const VERSION: u8 = 1;

numbered! {
    /// How to read an operand's bits.
    Class {
        Absent = 0,
        Signed = 1,
        Unsigned = 2,
        /// IEEE 754 binary16, 32, 64 or 128.
        Ieee = 3,
        BrainFloat = 4,
        X87 = 5,
        /// PowerPC's pair of doubles, with the larger one in the low 64 bits.
        DoubleDouble = 6,
        Address = 7,
        /// The address of a mangled type name that ends with a zero, or `NO_OBJECT`.
        TypeName = 8,
        /// The address of an element. `bits` is the size of that in bytes, or 0 if it is too large.
        Element = 9,
        /// A `token::Verdict`. If the operation is `Load` or `BindReference`, it decides the fault.
        Token = 10,
    }
}

/// An operand of up to 64 bits is the low bits of its word, and the rest mean nothing. For a wider
/// one the word is the address of its 64-bit parts, the least significant first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct OperandType {
    pub class: Class,
    pub bits: u32,
}

impl OperandType {
    pub const ABSENT: Self = Self { class: Class::Absent, bits: 0 };

    pub const fn is_passed_by_address(self) -> bool {
        self.bits > u64::BITS && !matches!(self.class, Class::Element)
    }
}

/// What many sites have in common. `Text` is however the user of the record holds a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape<Text> {
    pub fault: Fault,
    /// This is deferred, observe or enforce, since the other semantics never call the runtime.
    pub semantic: Semantic,
    pub operation: Operation,
    pub operands: [OperandType; 2],
    /// The check's row says which type this names. It is empty if the type is unknown.
    pub type_name: Text,
}

/// What tells apart the operations that have one place in the source. A string is empty where it
/// does not apply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Context<Text> {
    /// In a template, these two together are the function's name with its template arguments. They
    /// are apart so that the members of a class can share the first.
    pub class: Text,
    pub member: Text,
    /// Which operation of a macro it is, if the macro has several.
    pub macro_operation: Text,
    /// In a system header, a line for each piece of a path that marks a file as such a header.
    pub system_paths: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site<Text> {
    pub file: Text,
    pub function: Text,
    pub line: u32,
    pub column: u32,
    pub shape: Shape<Text>,
    pub context: Context<Text>,
}

impl<Text> Context<Text> {
    pub fn map<'a, Other>(&'a self, convert: impl Fn(&'a Text) -> Other) -> Context<Other> {
        Context {
            class: convert(&self.class),
            member: convert(&self.member),
            macro_operation: convert(&self.macro_operation),
            system_paths: convert(&self.system_paths),
        }
    }
}

impl<Text> Site<Text> {
    /// The same site, with its strings held in another way.
    pub fn map<'a, Other>(&'a self, convert: impl Fn(&'a Text) -> Other) -> Site<Other> {
        let Shape { fault, semantic, operation, operands, ref type_name } = self.shape;
        Site {
            file: convert(&self.file),
            function: convert(&self.function),
            line: self.line,
            column: self.column,
            shape: Shape { fault, semantic, operation, operands, type_name: convert(type_name) },
            context: self.context.map(convert),
        }
    }
}
