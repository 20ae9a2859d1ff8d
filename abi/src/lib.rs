//! What the compiler plugin and the runtime agree on: the table of checks, the policy grammar
//! and the site record.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

#[macro_use]
mod numbered;

pub mod bridge;
pub mod check;
mod names;
pub mod p3100;
pub mod packed;
pub mod policy;
#[cfg(feature = "seeded")]
pub mod seeded;
pub mod semantic;
pub mod site;

pub use check::Fault;
pub use policy::{Policy, Rules};
pub use semantic::Semantic;
