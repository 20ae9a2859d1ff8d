//! Writes whole lines, so that those of several threads never mix.

use crate::os::{self, Mapping};
use crate::text::Text;

/// Enough for all but very long paths, and little enough for a signal handler's stack.
const USUAL_LENGTH: usize = 512;

/// Writes what `compose` writes, and a newline. A long line is composed twice.
#[inline(never)]
pub fn line(compose: &dyn Fn(&mut Text)) {
    let mut on_stack = [0; USUAL_LENGTH];
    let length = fill(&mut on_stack, compose);
    if let Some(line) = on_stack.get(..length) {
        os::write_to_stderr(line);
    } else if let Some(mut mapping) = Mapping::new(length) {
        fill(mapping.bytes(), compose);
        os::write_to_stderr(mapping.bytes());
    } else {
        on_stack[USUAL_LENGTH - 4..].copy_from_slice(b"...\n");
        os::write_to_stderr(&on_stack);
    }
}

/// Returns the length of the whole line, even if the buffer is shorter.
fn fill(buffer: &mut [u8], compose: &dyn Fn(&mut Text)) -> usize {
    let mut text = Text::new(buffer);
    compose(&mut text);
    text.byte(b'\n').length()
}
