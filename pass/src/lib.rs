//! libobcheck.so: the LLVM pass, and the Rust half of the Clang plugin.
//!
//! ```text
//! frontend   numbers the operations that the Clang plugin marks
//! insert     marker -> checks -> assertion and replacement value
//! prove      removes assertions that cannot fail, while LLVM optimises
//! lower      assertion -> branch, cold path and site record
//! ```

mod assertion;
mod bridge;
mod checks;
mod condition;
mod entry;
mod freestanding;
mod frontend;
mod insert;
mod llvm;
mod long_blocks;
mod loops;
mod lower;
mod options;
mod pipeline;
mod prove;
mod semantics;
mod signature;
mod support;
mod warnings;
