//! The functions of the C library and the members of the C++ library whose calls are checked.

pub mod functions;
pub mod members;
#[cfg(test)]
mod tests;
