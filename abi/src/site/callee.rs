//! The two ways in which a report learns the name of a called function.
//!
//! Where the compiler knows the callee, its name follows the type name of the site. Where only the
//! running program knows it, the name stands before the function's code:
//!
//! ```text
//! name  0  type_name  length:u8  tag:4  hash:4  signature:8  code
//! ```
//!
//! `length` counts the bytes before itself.

use super::record::OperandType;

/// A first operand of this type says that the callee's name is the next string after the type name.
pub const NAME_FOLLOWS: OperandType = OperandType { bits: 1, ..OperandType::ABSENT };

/// The distance from the tag of a description to the function's code.
pub const TAG_DISTANCE: usize = 16;

/// The tag of a description whose hash is for calls without a prototype.
pub const TAG_WITH_HASH: [u8; 4] = [0x0f, 0x1f, 0x84, 0xb7];

/// The tag of a description whose hash means nothing.
pub const TAG_WITHOUT_HASH: [u8; 4] = [0x0f, 0x1f, 0x84, 0xf7];

/// No page is smaller. The memory before a function's own page may be unmapped.
pub const PAGE: usize = 4096;
