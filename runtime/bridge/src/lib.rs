//! Turns the findings of Clang's sanitizers into violations.
//!
//! The one public hook that all four sanitizers have is `__sanitizer_on_print`, so the bridge
//! reads their reports as they are printed, though it takes the place from the stack and the
//! sanitizer's symboliser. `c/bridge.c` feeds the text to a `Reader`, and
//! `c/deliver.c` hands the site record that comes back to the runtime. All this runs inside a
//! sanitizer's report, so it allocates nothing and calls nothing that a sanitizer intercepts.

#![cfg_attr(not(test), no_std)]
// Unit tests link no C, so they do without `exports` and what only it uses.
#![cfg_attr(test, allow(dead_code))]

mod bytes;
#[cfg(not(test))]
mod exports;
mod finding;
mod frame;
mod kind;
mod reader;
mod record;
#[cfg(test)]
mod tests;
