//! The arithmetic behind the optimiser's proofs. It needs no LLVM, so unit tests can run each rule
//! on every 8-bit input.
//!
//! ```text
//! range       ranges that are known at compile time, and the conditions that they settle
//! machine     what a rule may ask of the test that runs before a loop
//! interval    ranges whose ends that test computes
//! magnitude   the interval of data that a scan has measured
//! trips       how often a loop goes round
//! group       how small the inputs of straight-line arithmetic must be
//! overlap     whether a store can reach a later load
//! pages       how far a load can walk within its page
//! hotness     how often a block must run to be among the hottest of a profile
//! target      what a target triple says of the processor and the system
//! ```

pub mod group;
pub mod hotness;
pub mod interval;
pub mod machine;
pub mod magnitude;
pub mod overlap;
pub mod pages;
pub mod range;
pub mod target;
pub mod trips;

#[cfg(test)]
mod tests;

/// Why a loop keeps its checks, in words for its author.
pub type Refusal = &'static str;
