//! What the compiler plugin, the runtime and the command agree on: the table of checks, the policy
//! grammar and the site record.
//!
//! A *check* is what a user switches on, such as `signed-integer-overflow`. A *fault* is one way to
//! violate a check, and has at most one P3100 identifier. A *site* is one checked operation in
//! compiled code.

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

#[macro_use]
mod enums;

pub mod bridge;
pub mod check;
mod fault;
mod hash;
pub mod heap;
#[cfg(feature = "alloc")]
pub mod inventory;
pub mod message;
mod names;
pub mod p3100;
pub mod packed;
pub mod policy;
#[cfg(feature = "seeded")]
pub mod seeded;
pub mod semantic;
pub mod site;
mod table;
pub mod token;
pub mod trap;
pub mod ubsan;
mod unchecked;

pub use hash::hash_of_name;
pub use policy::{Policy, Rules};
pub use semantic::Semantic;
pub use table::{Fault, TOPICS, checks};
