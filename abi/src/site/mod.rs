//! The site record, which tells the runtime about one checked operation.
//!
//! An object has one table of bytes. Its entries refer to earlier ones by the distance between
//! their starts, so the table needs no relocation. Numbers and distances are unsigned LEB128.
//!
//! ```text
//! site  = version:u8  to_scope  to_shape  line  column
//! scope = to_file  to_function
//! shape = fault:u8  semantic:u8  operation:u8  operand operand  to_type_name
//! operand = class:u8  bits
//! ```
//!
//! Strings end with a zero byte.

mod read;
#[cfg(feature = "alloc")]
mod write;

pub use read::{Cursor, TooNew};
#[cfg(feature = "alloc")]
pub use write::TableWriter;

use crate::{Fault, Semantic};

/// The first byte of every site, in this and every later format.
pub const VERSION: u8 = 1;

/// `void (const unsigned char *site, uint64_t first, uint64_t second)`, in the C convention.
pub const ENTRY: &str = "__obcheck_violation";

/// The same, for code from which the handler's exception may unwind.
pub const THROWING_ENTRY: &str = "__obcheck_violation_throwing";

/// The x86-64 entries that keep the caller's registers: for a report without operands, and for one
/// whose operands a comparison names.
pub const X86_64_ENTRIES: [&str; 2] = ["__obcheck_x86_64_0", "__obcheck_x86_64_cmp"];

/// What a program may define in place of the runtime's. Objects that report refer to these, so
/// that the linker takes a definition out of the program's own archives.
pub const REPLACEABLE_SYMBOLS: [&str; 2] = ["obcheck_handle_violation", "__obcheck_link_policy"];

/// The compiler shortens the name of a type to this many bytes.
pub const LONGEST_TYPE_NAME: usize = 96;

/// In place of a type name: no polymorphic object is there. Every number up to this means the same.
pub const NO_OBJECT: u64 = 2;

numbered! {
    /// What the program was doing, which also says what the operands are.
    Operation {
        /// Operands: the wrapped sum and the right side, so the sum may overwrite the left side.
        Add = 0,
        /// Operands: the wrapped difference and the right side.
        Subtract = 1,
        Multiply = 2,
        Divide = 3,
        Remainder = 4,
        Negate = 5,
        Absolute = 6,
        ShiftLeft = 7,
        ShiftRight = 8,
        /// Operand: the value that is converted to the site's type.
        Convert = 9,
        Load = 10,
        Store = 11,
        Call = 12,
        MemberCall = 13,
        BindReference = 14,
        /// Any other use of the object, such as a conversion to a virtual base.
        Access = 15,
        /// A contracted `a * b + c`. Operands: the two factors.
        MultiplyAdd = 16,
        /// Placement `new`.
        Construct = 17,
        /// The fault says it all.
        Other = 18,
    }
}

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
        self.bits > u64::BITS
    }
}

/// What many sites have in common. `Text` is however the user of the record holds a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shape<Text> {
    pub fault: Fault,
    /// Deferred, observe or enforce.
    pub semantic: Semantic,
    pub operation: Operation,
    pub operands: [OperandType; 2],
    /// The type of the result, or of the null pointer. Empty if unknown.
    pub type_name: Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site<Text> {
    pub file: Text,
    pub function: Text,
    pub line: u32,
    pub column: u32,
    pub shape: Shape<Text>,
}

#[cfg(test)]
mod tests;
