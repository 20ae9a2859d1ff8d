//! Writes whole lines, so that those of several threads never mix.

use crate::line::with_composed;
use crate::os::{self, file};
use crate::text::Text;

/// Writes what `compose` writes, and a newline.
pub fn line(compose: &dyn Fn(&mut Text)) {
    with_composed(compose, b'\n', &mut os::write_to_stderr);
}

#[inline(never)]
pub fn cannot(action: &str, path: &[u8], error: file::Error) {
    line(&|text| {
        text.str("obcheck: cannot ").str(action).quoted(path).str(": ").bytes(error.description());
    });
}
