//! Builds text in a fixed buffer.

/// A writer into a buffer. Bytes that do not fit are dropped, but still count towards the length.
pub struct Text<'a> {
    buffer: &'a mut [u8],
    length: usize,
    in_json_string: bool,
}

impl<'a> Text<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, length: 0, in_json_string: false }
    }

    /// The size of a buffer that would hold everything.
    pub fn length(&self) -> usize {
        self.length
    }

    #[inline(never)]
    pub fn byte(&mut self, byte: u8) -> &mut Self {
        match byte {
            b'"' | b'\\' if self.in_json_string => self.put(b'\\').put(byte),
            _ => self.put(byte),
        }
    }

    #[inline(never)]
    fn put(&mut self, byte: u8) -> &mut Self {
        if let Some(place) = self.buffer.get_mut(self.length) {
            *place = byte;
        }
        self.length += 1;
        self
    }

    #[inline(never)]
    pub fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        bytes.iter().copied().fold(self, Self::byte)
    }

    pub fn str(&mut self, words: &str) -> &mut Self {
        self.bytes(words.as_bytes())
    }

    pub fn number(&mut self, number: u32) -> &mut Self {
        self.padded(number.into(), 1)
    }

    /// Writes at least this many digits.
    pub fn padded(&mut self, number: u64, digits: u32) -> &mut Self {
        if number >= 10 || digits > 1 {
            self.padded(number / 10, digits.saturating_sub(1));
        }
        self.byte(b'0' + (number % 10) as u8)
    }

    /// Writes at least two digits.
    pub fn hexadecimal(&mut self, number: usize) -> &mut Self {
        let digit = |value: usize| b"0123456789abcdef"[value & 0xf];
        match number >> 4 {
            rest @ 0x10.. => self.hexadecimal(rest),
            rest => self.byte(digit(rest)),
        }
        .byte(digit(number))
    }

    /// Writes a name from outside. Each byte of a control character, and each that is not UTF-8,
    /// becomes `\xHH`, except that JSON has its own form for ASCII's control characters.
    pub fn escaped(&mut self, mut name: &[u8]) -> &mut Self {
        while let [first, rest @ ..] = name {
            if let Some((character, after)) = name.split_at_checked(printable_length(name))
                && !character.is_empty()
            {
                self.bytes(character);
                name = after;
                continue;
            }
            match first.is_ascii() && self.in_json_string {
                true => self.put(b'\\').str("u00"),
                false => self.str("\\x"),
            }
            .hexadecimal(usize::from(*first));
            name = rest;
        }
        self
    }

    /// Makes a JSON string of what `write` writes.
    pub fn json_string(&mut self, write: &dyn Fn(&mut Text)) -> &mut Self {
        self.put(b'"').in_json_string = true;
        write(self);
        self.in_json_string = false;
        self.put(b'"')
    }

    pub fn quoted(&mut self, name: &[u8]) -> &mut Self {
        self.byte(b'\'').escaped(name).byte(b'\'')
    }
}

/// Takes the bytes before the next `end` off the front of `rest`, and drops that `end`.
#[inline(never)]
pub fn take_until<'a>(rest: &mut &'a [u8], end: u8) -> &'a [u8] {
    let length = rest.iter().position(|&byte| byte == end).unwrap_or(rest.len());
    let taken = rest.split_off(..length).unwrap_or_default();
    rest.split_off_first();
    taken
}

/// The bytes before the last colon, or none.
#[inline(never)]
pub fn before_last_colon(bytes: &[u8]) -> &[u8] {
    bytes.get(..bytes.iter().rposition(|&byte| byte == b':').unwrap_or(0)).unwrap_or_default()
}

/// The length of the first character, or 0 if that is a control character or not UTF-8. The
/// standard library's decoder is several times the size.
fn printable_length(bytes: &[u8]) -> usize {
    let (length, second) = match bytes.first() {
        Some(0x20..0x7f) => return 1,
        Some(0xc2) => (2, 0xa0..0xc0),
        Some(0xc3..0xe0) => (2, 0x80..0xc0),
        Some(0xe0) => (3, 0xa0..0xc0),
        Some(0xed) => (3, 0x80..0xa0),
        Some(0xe1..0xf0) => (3, 0x80..0xc0),
        Some(0xf0) => (4, 0x90..0xc0),
        Some(0xf1..0xf4) => (4, 0x80..0xc0),
        Some(0xf4) => (4, 0x80..0x90),
        _ => return 0,
    };
    match bytes.get(1..length) {
        Some([next, rest @ ..]) if second.contains(next) && rest.iter().all(|b| b >> 6 == 2) => {
            length
        }
        _ => 0,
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

    #[test]
    fn printable_characters_are_the_standard_librarys() {
        for (start, end) in (0..=u16::MAX).flat_map(|n| [0x80, 0xbf, 0x41].map(|end| (n, end))) {
            let bytes = [(start >> 8) as u8, start as u8, 0x80, end];
            let first = bytes.utf8_chunks().next().unwrap().valid().chars().next();
            let expected = first.filter(|c| !c.is_control()).map_or(0, char::len_utf8);
            assert_eq!(printable_length(&bytes), expected, "{bytes:x?}");
        }
    }

    #[test]
    fn a_json_string_holds_any_name() {
        let json = written(|text| _ = text.json_string(&|t| _ = t.escaped(b"\"\\\n\xff\xc3\xa9")));
        assert_eq!(json, r#""\"\\\u000a\\xffé""#);
    }
}
