//! Locates the calls into the C and C++ libraries.

pub mod bounds;
pub mod buffers;
mod call;
mod copies;
mod extents;
pub mod precondition;
