//! What the Clang plugin tells the pass, and the decisions that need neither Clang nor LLVM.
//!
//! An *operation* is something in the source that may be undefined, and each way in which it may be
//! is a *fault*. A *mark* describes one operation and where it stands. A *marker* is the call that
//! the plugin puts beside the operation, and carries the number of its mark.

mod decisions;
pub mod facts;
mod fault_set;
mod ffi;
mod frontend;
mod headers;
pub mod library;
pub mod operation;
pub mod options;
pub mod share;
mod skip;
mod source;
pub mod symbols;
mod types;
mod warnings;

pub use fault_set::FaultSet;
pub use skip::Skip;
pub use types::{Behaviour, Integer, Language, Maybe, NameId};
