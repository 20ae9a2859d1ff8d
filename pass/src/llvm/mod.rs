//! The one safe view of LLVM: inkwell for modules, and the C API or the shim for the rest.
//!
//! inkwell gives each kind of value its own type, which suits a front end. A pass treats them all
//! alike, so here a value is one `Copy` handle, as it is in LLVM. The price is LLVM's own rule,
//! which every `unsafe` block in this module leans on: a handle comes from the module that the
//! pass manager lent us, and is not used after its value has been erased.

#![allow(unsafe_code)]

/// Calls LLVM with handles that are live, by the rule above, and of the kind that it expects.
macro_rules! llvm {
    ($call:expr) => {{
        // SAFETY: the handles are live, and each caller has checked or made their kind.
        unsafe { $call }
    }};
}

mod attributes;
mod block;
mod builder;
mod bytes;
mod constant;
mod globals;
mod instruction;
/// cbindgen:ignore
mod kinds;
mod loops;
mod memory;
mod module;
mod pointers;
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
