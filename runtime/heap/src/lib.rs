//! The heap watcher: it remembers the objects that checked code has made, and holds back the blocks
//! that it has freed.
//!
//! Such knowledge is only as good as its removals, so pass/support/Allocator.cpp stands before
//! the C library's `free`, and shows it every block that goes. Both tables are caches of a fixed
//! size: to forget is always safe. Nothing here locks or allocates.

#![cfg_attr(not(test), no_std)]
// Unit tests link no C, so they do without `exports` and what only it uses.
#![cfg_attr(test, allow(dead_code))]

#[cfg(not(test))]
mod exports;
mod layout;
mod objects;
mod quarantine;
