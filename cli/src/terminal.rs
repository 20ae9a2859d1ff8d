//! Colour, messages, and making other people's text safe to show.

use std::fmt::{self, Display, Write as _};
use std::io::{self, BufWriter, Write};

use anstream::stream::{AsLockedWrite, RawStream};
use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};

pub const BOLD: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const RED: Style = AnsiColor::Red.on_default().bold();
pub const GREEN: Style = AnsiColor::Green.on_default().bold();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();

/// Shows a value with each byte of a character that could steer a terminal as `\xHH`.
pub struct Safe<T>(pub T);

impl<T: Display> Display for Safe<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for character in self.0.to_string().chars() {
            let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            if character.is_control() || reorders {
                let bytes = character.to_string().into_bytes();
                bytes.iter().try_for_each(|byte| write!(out, "\\x{byte:02x}"))?;
            } else {
                out.write_char(character)?;
            }
        }
        Ok(())
    }
}

/// The bytes as text, with `prefix` and two hexadecimal digits for each that is not UTF-8.
pub fn decode(bytes: &[u8], prefix: &str) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(chunk.invalid().iter().map(|byte| format!("{prefix}{byte:02x}")));
    }
    text
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn warn(message: impl Display) {
    _ = writeln!(anstream::stderr(), "obcheck: {YELLOW}warning:{YELLOW:#} {}", Safe(message));
}

pub fn error(message: impl Display) {
    _ = writeln!(anstream::stderr(), "obcheck: {RED}error:{RED:#} {}", Safe(message));
}

/// Buffers what `write` writes, and takes the colour out unless the stream is a terminal. A
/// reader that has had enough, as `head` has, is no error.
pub fn print<S: RawStream + AsLockedWrite + 'static>(
    stream: S,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let is_plain = AutoStream::choice(&stream) == ColorChoice::Never;
    let buffered: Box<dyn Write> = Box::new(BufWriter::new(stream));
    let mut out = if is_plain { AutoStream::never(buffered) } else { AutoStream::always(buffered) };
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

#[test]
fn only_what_steers_a_terminal_is_escaped() {
    assert_eq!(Safe("<é\"\n\x1b\u{9b}\u{202e}").to_string(), r#"<é"\x0a\x1b\xc2\x9b\xe2\x80\xae"#);
}
