//! The pass's only way to LLVM. It uses inkwell where it can, and otherwise the C API or the shim.
//!
//! inkwell gives each kind of value its own type, which suits a front end. A pass treats all values
//! alike, so here a value is one `Copy` handle, as it is in LLVM. A method that needs a certain kind
//! of value checks the kind, and panics if it is wrong.
//!
//! # This module is not memory-safe
//!
//! A [`Value`] or a [`Block`] is a plain pointer, and nothing tracks its lifetime. **Using a handle
//! after its object has been erased is a use after free**, although the methods are not marked
//! `unsafe`. Rust cannot prevent that, because handles are copied freely and because LLVM's own
//! utilities erase instructions that the caller never named. Each method that erases says so under
//! the heading "Invalidates".
//!
//! # What bypasses inkwell
//!
//! The C API is called where inkwell lacks the operation, where it would cut a name at a zero byte,
//! and where a value may be of any kind. inkwell must sort each value into one of its own types,
//! and it has none for tokens or for the special types of a target.

#![allow(unsafe_code)]

/// Calls LLVM. The handles must be of the kinds that the call expects.
macro_rules! llvm {
    ($call:expr) => {{
        // SAFETY: each use of this macro has checked or made the kinds of its handles. That they
        // have not been erased is the duty of this module's users, as its documentation says.
        unsafe { $call }
    }};
}

mod attributes;
mod block;
mod builder;
mod bytes;
mod constant;
mod copies;
mod globals;
mod instruction;
/// cbindgen:ignore
mod kinds;
mod loops;
mod memory;
mod module;
mod pointers;
mod profile;
mod unit;
mod value;

pub use attributes::Slot;
pub use block::Block;
pub use builder::Builder;
pub use bytes::Bytes;
pub use inkwell::values::InstructionOpcode as Opcode;
pub use inkwell::{FloatPredicate, IntPredicate};
pub use instruction::{Effects, Remark};
pub use module::Module;
pub use unit::{Effort, Unit};
pub use value::{Kind, Type, Value};
