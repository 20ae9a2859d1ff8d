//! Names for the kinds of value that the shim's functions take.
//!
//! In C++ each of these is a pointer to a different class of LLVM's, as shim/Handles.h says. In Rust
//! they are all the same handle, so the method that calls the shim must check the kind first.

use super::{Type, Value};

pub type AllocaRef = Value;
pub type BranchRef = Value;
pub type CallRef = Value;
pub type ConstantIntRef = Value;
pub type FunctionRef = Value;
pub type GepRef = Value;
pub type InstructionRef = Value;
pub type InvokeRef = Value;
pub type PhiRef = Value;
pub type ShuffleRef = Value;
pub type VariableRef = Value;
pub type VectorTypeRef = Type;
