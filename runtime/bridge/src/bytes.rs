//! Strings of bytes without an allocator.

/// A string with a fixed capacity. Bytes that do not fit are dropped.
pub struct Bounded<const CAPACITY: usize> {
    length: usize,
    bytes: [u8; CAPACITY],
}

impl<const CAPACITY: usize> Bounded<CAPACITY> {
    pub const EMPTY: Self = Self { length: 0, bytes: [0; CAPACITY] };

    pub fn get(&self) -> &[u8] {
        &self.bytes[..self.length]
    }

    pub fn clear(&mut self) -> &mut Self {
        self.length = 0;
        self
    }

    pub fn push(&mut self, more: &[u8]) -> &mut Self {
        for (place, &byte) in self.bytes[self.length..].iter_mut().zip(more) {
            *place = byte;
            self.length += 1;
        }
        self
    }

    /// Makes room by dropping the second quarter, so that both the start and the end survive.
    pub fn push_keeping_ends(&mut self, byte: u8) {
        if self.length == CAPACITY {
            self.bytes.copy_within(CAPACITY / 2.., CAPACITY / 4);
            self.length -= CAPACITY / 4;
        }
        self.push(&[byte]);
    }
}

/// The search methods of `str`, for bytes. A report is not handled as `str` because a path need not
/// be UTF-8.
pub trait Search {
    /// The bytes on either side of the first `needle`.
    fn around(&self, needle: &str) -> Option<(&[u8], &[u8])>;
    fn around_last(&self, needle: &str) -> Option<(&[u8], &[u8])>;

    fn has(&self, needle: &str) -> bool {
        self.around(needle).is_some()
    }

    /// The bytes before the first `needle`, or all of them if there is none.
    fn before(&self, needle: &str) -> &[u8];
    fn starts_with_any(&self, prefixes: &[&str]) -> bool;
}

impl Search for [u8] {
    fn around(&self, needle: &str) -> Option<(&[u8], &[u8])> {
        let at = self.windows(needle.len()).position(|window| window == needle.as_bytes())?;
        Some((&self[..at], &self[at + needle.len()..]))
    }

    fn around_last(&self, needle: &str) -> Option<(&[u8], &[u8])> {
        let at = self.windows(needle.len()).rposition(|window| window == needle.as_bytes())?;
        Some((&self[..at], &self[at + needle.len()..]))
    }

    fn before(&self, needle: &str) -> &[u8] {
        self.around(needle).map_or(self, |(before, _)| before)
    }

    fn starts_with_any(&self, prefixes: &[&str]) -> bool {
        prefixes.iter().any(|prefix| self.starts_with(prefix.as_bytes()))
    }
}

pub fn number(digits: &[u8], radix: u32) -> Option<usize> {
    usize::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}
