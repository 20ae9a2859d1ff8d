//! Lists of strings that are laid out at compile time. Unlike an array of `&str` or a `match`,
//! they need no relocations, which would cost each program more than the text does.

/// Each string is followed by a zero byte, so C can read it in place.
#[derive(Clone, Copy)]
pub struct Packed {
    #[doc(hidden)]
    pub starts: &'static [u16],
    #[doc(hidden)]
    pub text: &'static str,
}

impl Packed {
    /// Gives the empty string if there is no such index.
    #[inline(always)] // Otherwise each list would need a relocated copy of `self` to point to.
    pub const fn get(self, index: usize) -> &'static str {
        if index < self.starts.len() { string_at(self.text, self.starts[index]) } else { "" }
    }
}

#[inline(never)]
const fn string_at(text: &str, start: u16) -> &str {
    let Some((_, rest)) = text.split_at_checked(start as usize) else { return "" };
    let mut length = 0;
    while length < rest.len() && rest.as_bytes()[length] != 0 {
        length += 1;
    }
    match rest.split_at_checked(length) {
        Some((string, _)) => string,
        None => "",
    }
}

/// Packs an array of strings, or what a `const fn` gives for each index or each value of an enum.
#[macro_export]
macro_rules! packed {
    ($function:path, for $enum:ty) => {{
        const fn by_index(index: usize) -> &'static str {
            $function(<$enum>::ALL[index])
        }
        $crate::packed!(by_index, below <$enum>::ALL.len())
    }};
    ($function:path, below $count:expr) => {
        $crate::packed!({
            let (mut strings, mut index) = ([""; $count], 0);
            while index < strings.len() {
                strings[index] = $function(index);
                index += 1;
            }
            strings
        })
    };
    ($strings:expr) => {{
        use $crate::packed::{Packed, join, lay_out};
        const STRINGS: &[&str] = &$strings;
        const LAYOUT: ([u16; STRINGS.len()], usize) = lay_out(STRINGS);
        const BYTES: [u8; LAYOUT.1] = join(STRINGS, &LAYOUT.0);
        let Ok(text) = str::from_utf8(&BYTES) else { unreachable!() };
        Packed { starts: &LAYOUT.0, text }
    }};
}

/// Where each string starts, and how many bytes they take. Equal strings share theirs.
#[doc(hidden)]
pub const fn lay_out<const COUNT: usize>(strings: &[&str]) -> ([u16; COUNT], usize) {
    let (mut starts, mut size, mut index) = ([0; COUNT], 0, 0);
    while index < COUNT {
        let mut first = 0;
        while !are_equal(strings[first].as_bytes(), strings[index].as_bytes()) {
            first += 1;
        }
        if first == index {
            assert!(size <= u16::MAX as usize, "the list has too much text");
            starts[index] = size as u16;
            size += strings[index].len() + 1;
        }
        starts[index] = starts[first];
        index += 1;
    }
    (starts, size)
}

#[doc(hidden)]
pub const fn join<const SIZE: usize>(strings: &[&str], starts: &[u16]) -> [u8; SIZE] {
    let (mut bytes, mut index) = ([0; SIZE], 0);
    while index < strings.len() {
        let rest = bytes.split_at_mut(starts[index] as usize).1;
        rest.split_at_mut(strings[index].len()).0.copy_from_slice(strings[index].as_bytes());
        index += 1;
    }
    bytes
}

/// The operator `==` cannot compare slices at compile time.
pub(crate) const fn are_equal(mut left: &[u8], mut right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right)
        && *a == *b
    {
        (left, right) = (left_rest, right_rest);
    }
    left.is_empty()
}

#[test]
fn equal_strings_are_stored_once() {
    const LIST: Packed = packed!(["ab", "", "a", "ab"]);
    assert_eq!([0, 1, 2, 3, 4].map(|index| LIST.get(index)), ["ab", "", "a", "ab", ""]);
    assert_eq!(LIST.text, "ab\0\0a\0");
}
