//! The checks. Each states its conditions to a `Guard`, and gives the replacement value. None touches
//! control flow, or knows a semantic.

pub mod call;
mod claim;
pub mod control;
pub mod conversion;
pub mod division;
pub mod floating;
mod guard;
pub mod lanes;
pub mod library;
pub mod memory;
mod origin;
pub mod overflow;
pub mod pointer;
pub mod shift;
pub mod state;
pub mod value;

pub use guard::{Guard, Outcome};
pub use origin::Origin;
