//! The runtime: it gives deferred checks their semantic, and describes and reports violations.
//!
//! A violation enters at `c/dispatch.c`, which calls `exports`. It may come from a signal handler
//! or from the middle of floating-point code, so nothing here allocates, locks or computes with
//! floating point. `core::fmt` is left out for its size.

#![cfg_attr(not(any(test, fuzzing)), no_std)]
// Unit tests and fuzzers link no C, so they do without `exports` and what only it uses.
#![cfg_attr(any(test, fuzzing), allow(dead_code, unused_imports))]

mod announce;
mod caller;
#[cfg(not(any(test, fuzzing)))]
mod exports;
mod line;
mod log;
mod message;
mod number;
mod os;
mod output;
mod place;
mod policy;
#[cfg(any(test, fuzzing))]
pub mod properties;
mod quiet;
mod record;
mod regions;
mod report;
mod seen;
mod settings;
mod stack;
mod stderr;
mod suppressions;
mod text;
mod time;
mod ubsan;
mod violation;
mod wording;

#[cfg(all(not(any(test, fuzzing)), panic = "abort"))]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    os::write_to_stderr(b"obcheck: internal error in the runtime\n");
    os::abort()
}
