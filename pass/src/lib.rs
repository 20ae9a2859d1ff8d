//! libobcheck.so: the LLVM pass. The Clang plugin is linked into the same library.
//!
//! ```text
//! insert     marker -> checks -> assertion and replacement value
//! prove      removes assertions that cannot fail, while LLVM optimises
//! loops      copies loops without their assertions
//! exits      copies other loops, and runs of arithmetic, with guards in place of assertions
//! skip_hot   removes the assertions that a profile shows to be hottest, on request
//! lower      assertion -> branch, cold path and site record
//! pending    keeps the sites in the module between stages that are run by name
//! link       adds the support code, and asks for what the runtime must bring
//! ```

mod assertion;
mod checks;
mod condition;
mod dense;
mod entry;
mod exits;
mod insert;
mod link;
mod llvm;
mod long_blocks;
mod loops;
mod lower;
mod null_access;
mod pending;
mod pipeline;
mod prove;
mod semantics;
mod signature;
mod skip_hot;
mod witness;
