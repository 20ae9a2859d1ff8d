//! Builds text in a fixed buffer.

/// What does not fit is dropped, but counted.
pub struct Text<'a> {
    buffer: &'a mut [u8],
    length: usize,
}

impl<'a> Text<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0 }
    }

    /// The size of a buffer that would hold everything.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn byte(&mut self, byte: u8) -> &mut Self {
        if let Some(place) = self.buffer.get_mut(self.length) {
            *place = byte;
        }
        self.length += 1;
        self
    }

    #[inline(never)]
    pub fn str(&mut self, words: &str) -> &mut Self {
        words.bytes().fold(self, Self::byte)
    }

    pub fn number(&mut self, number: u32) -> &mut Self {
        if number >= 10 {
            self.number(number / 10);
        }
        self.byte(b'0' + (number % 10) as u8)
    }

    /// Writes a name from outside, with its control characters as `\xHH`.
    pub fn escaped(&mut self, name: &[u8]) -> &mut Self {
        let hex = |digit: u8| b"0123456789abcdef"[usize::from(digit & 0xf)];
        for &byte in name {
            if byte.is_ascii_control() {
                self.str("\\x").byte(hex(byte >> 4)).byte(hex(byte));
            } else {
                self.byte(byte);
            }
        }
        self
    }

    pub fn quoted(&mut self, name: &[u8]) -> &mut Self {
        self.byte(b'\'').escaped(name).byte(b'\'')
    }
}

#[cfg(test)]
pub fn written(write: impl FnOnce(&mut Text)) -> String {
    let mut buffer = [0; 1024];
    let mut text = Text::new(&mut buffer);
    write(&mut text);
    let length = text.length();
    String::from_utf8(buffer[..length].to_vec()).unwrap()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn overflow_is_counted() {
        let mut buffer = [0; 4];
        assert_eq!(Text::new(&mut buffer).str("n=").number(u32::MAX).length(), 12);
        assert_eq!(&buffer, b"n=42");
    }

    #[test]
    fn only_control_characters_are_escaped() {
        let name = "a\nb\x1b\x7f é".as_bytes();
        assert_eq!(written(|text| _ = text.quoted(name)), r"'a\x0ab\x1b\x7f é'");
    }
}
