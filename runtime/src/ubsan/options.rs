//! Parses the text of `UBSAN_OPTIONS`: `NAME=VALUE` between colons, commas or spaces.

use crate::text::take_until;

/// The options that have an effect.
#[derive(Debug, PartialEq, Eq)]
pub struct Options<'a> {
    pub halt_on_error: bool,
    pub abort_on_error: bool,
    pub print_stacktrace: bool,
    pub silence_unsigned_overflow: bool,
    pub exitcode: u8,
    pub suppressions: &'a [u8],
    pub log_path: &'a [u8],
}

/// What was expected, and the text that stood there.
pub type Mistake<'a> = (&'static str, &'a [u8]);

impl<'a> Options<'a> {
    pub const DEFAULT: Self = Self {
        halt_on_error: false,
        abort_on_error: false,
        print_stacktrace: false,
        silence_unsigned_overflow: false,
        exitcode: 1,
        suppressions: b"",
        log_path: b"",
    };

    /// Applies each option of `text` in turn. As in UBSan, an unknown name is no mistake.
    pub fn apply(&mut self, mut text: &'a [u8]) -> Result<(), Mistake<'a>> {
        while let Some((name, value)) = take_option(&mut text)? {
            match name {
                b"halt_on_error" => self.halt_on_error = boolean(value)?,
                b"abort_on_error" => self.abort_on_error = boolean(value)?,
                b"print_stacktrace" => self.print_stacktrace = boolean(value)?,
                b"silence_unsigned_overflow" => self.silence_unsigned_overflow = boolean(value)?,
                b"exitcode" => self.exitcode = status(value)?,
                b"suppressions" => self.suppressions = value,
                b"log_path" => self.log_path = value,
                _ => {}
            }
        }
        Ok(())
    }
}

fn is_separator(byte: &u8) -> bool {
    b" ,:\n\t\r".contains(byte)
}

/// Takes the bytes before the first that `ends` them off the front of `text`.
fn take_before<'a>(text: &mut &'a [u8], ends: fn(&u8) -> bool) -> &'a [u8] {
    let taken = text.split(ends).next().unwrap_or_default();
    *text = text.get(taken.len()..).unwrap_or_default();
    taken
}

type NameAndValue<'a> = (&'a [u8], &'a [u8]);

fn take_option<'a>(text: &mut &'a [u8]) -> Result<Option<NameAndValue<'a>>, Mistake<'a>> {
    take_before(text, |byte| !is_separator(byte));
    if text.is_empty() {
        return Ok(None);
    }
    let name = take_before(text, |byte| *byte == b'=' || is_separator(byte));
    *text = text.strip_prefix(b"=").ok_or(("NAME=VALUE", name))?;
    let value = match *text {
        [quote @ (b'"' | b'\''), rest @ ..] if rest.contains(quote) => {
            *text = rest;
            take_until(text, *quote)
        }
        [b'"' | b'\'', ..] => return Err(("a closing quote", text)),
        _ => take_before(text, is_separator),
    };
    Ok(Some((name, value)))
}

fn boolean(value: &[u8]) -> Result<bool, Mistake<'_>> {
    match value {
        b"0" | b"no" | b"false" => Ok(false),
        b"1" | b"yes" | b"true" => Ok(true),
        _ => Err(("0 or 1", value)),
    }
}

/// The lowest byte of an integer, which is all that a parent process sees.
fn status(value: &[u8]) -> Result<u8, Mistake<'_>> {
    let digits = value.strip_prefix(b"-").or(value.strip_prefix(b"+")).unwrap_or(value);
    let magnitude = digits.iter().try_fold(0u8, |number, byte| {
        byte.is_ascii_digit().then(|| number.wrapping_mul(10).wrapping_add(byte - b'0'))
    });
    let magnitude = magnitude.ok_or(("a number", value))?;
    Ok(if value.starts_with(b"-") { magnitude.wrapping_neg() } else { magnitude })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Options<'_>, Mistake<'_>> {
        let mut options = Options::DEFAULT;
        options.apply(text.as_bytes()).map(|()| options)
    }

    #[test]
    fn the_last_value_counts_whatever_separates_them() {
        let text =
            " exitcode=3,halt_on_error=no::x=\nlog_path='a b:c'\thalt_on_error=true exitcode=-2";
        let expected =
            Options { halt_on_error: true, exitcode: 254, log_path: b"a b:c", ..Options::DEFAULT };
        assert_eq!(parse(text), Ok(expected));
    }

    #[test]
    fn a_mistake_is_quoted() {
        assert_eq!(parse("verbose:x=1"), Err(("NAME=VALUE", &b"verbose"[..])));
        assert_eq!(parse("halt_on_error=on"), Err(("0 or 1", &b"on"[..])));
        assert_eq!(parse("exitcode=1x"), Err(("a number", &b"1x"[..])));
        assert_eq!(parse("log_path=\"a"), Err(("a closing quote", &b"\"a"[..])));
    }
}
