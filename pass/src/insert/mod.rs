//! Finds the operations of a function that may be undefined, and has each one checked.
//!
//! `dispatch` hands each marker to a *locator*, which finds the instructions that CodeGen made of the
//! operation and calls a function of `checks`. A locator that cannot do so returns the reason.

mod alignments;
mod atomics;
mod calls;
mod dispatch;
mod ends;
mod floats;
mod inserter;
mod integers;
mod lanes;
mod library;
mod marked;
mod marker;
mod memory;
mod non_null;
mod noreturn;
mod offsets;
mod overflow_test;
mod overlap;
mod paths;
mod points;
mod promises;
mod setup;
mod tracked;
mod unmarked;
mod uses;
mod values;

pub use memory::locals::bury;
pub use setup::Setup;
