//! Composes text of any length without an allocator.

use core::ffi::CStr;

use crate::os::{Mapping, c_string};
use crate::text::Text;

/// A buffer of this size holds a report unless its path is very long, and fits on a signal
/// handler's stack.
const USUAL_LENGTH: usize = 512;

/// Passes on what `compose` writes, and then `end`. A long text is composed twice. If there is no
/// memory for it, it is cut short with dots.
#[inline(never)]
pub fn with_composed(compose: &dyn Fn(&mut Text), end: u8, use_it: &mut dyn FnMut(&[u8])) {
    let mut on_stack = [0; USUAL_LENGTH];
    let length = fill(&mut on_stack, compose, end);
    if let Some(line) = on_stack.get(..length) {
        use_it(line);
    } else if let Some(mapping) = mapped(compose, end) {
        use_it(mapping.contents());
    } else {
        on_stack[USUAL_LENGTH - 4..].copy_from_slice(&[b'.', b'.', b'.', end]);
        use_it(&on_stack);
    }
}

/// Passes on what `compose` writes as a C string.
pub fn with_c_string(compose: &dyn Fn(&mut Text), mut use_it: impl FnMut(&CStr)) {
    with_composed(compose, 0, &mut |bytes| use_it(c_string(bytes)));
}

/// The bytes and a zero, in a mapping.
#[inline(never)]
pub fn copied(bytes: &[u8]) -> Option<Mapping> {
    mapped(&|text| _ = text.bytes(bytes), 0)
}

/// Returns what `compose` writes, followed by `end`, in a mapping of exactly that length.
#[inline(never)]
pub fn mapped(compose: &dyn Fn(&mut Text), end: u8) -> Option<Mapping> {
    let mut mapping = Mapping::new(fill(&mut [], compose, end))?;
    fill(mapping.bytes(), compose, end);
    Some(mapping)
}

/// Returns the length of the whole text, even if the buffer is shorter.
#[inline(never)]
fn fill(buffer: &mut [u8], compose: &dyn Fn(&mut Text), end: u8) -> usize {
    let mut text = Text::new(buffer);
    compose(&mut text);
    text.byte(end).length()
}
