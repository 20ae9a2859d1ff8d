//! The checks that keep state. Each module adds the state, and the code that keeps it up to date.

pub mod constants;
pub mod coroutines;
pub mod frames;
mod handover;
pub mod host;
pub mod objects;
pub mod statics;
pub mod unions;
pub mod variables;
