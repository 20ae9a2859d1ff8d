//! What holds for every input of the runtime's parsers. Unit tests try seeded inputs, and the
//! targets in `fuzz/` search for more.

mod output;
pub mod policy;
pub mod sites;
pub mod suppressions;
