//! One line of a sanitizer's stack trace.

use obcheck_abi::site::USUAL_SYSTEM_PATHS;

use crate::bytes::{Search, number};

/// How well a frame serves as the place of a report, from worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Merit {
    Missing,
    /// It is in the sanitizer or the C library.
    Runtime,
    WithoutSource,
    SystemHeader,
    OwnSource,
}

pub struct Frame<'a> {
    pub function: &'a [u8],
    /// Without debug information, `MODULE+0xOFFSET`.
    pub file: &'a [u8],
    pub line: u32,
    pub column: u32,
    pub merit: Merit,
}

impl<'a> Frame<'a> {
    /// Reads the line, column, file and function, with tabs between them.
    pub fn from_fields(text: &'a [u8]) -> Option<Self> {
        let mut fields = text.splitn(4, |&byte| byte == b'\t');
        let mut next_number = || number(fields.next()?, 10)?.try_into().ok();
        let (line, column) = (next_number()?, next_number()?);
        let (file, function) = (fields.next()?, fields.next()?);
        Some(Self { function, file, line, column, merit: merit_of(function, file, line) })
    }

    /// Reads `#N [0xPC] [in] [FUNCTION] [FILE[:LINE[:COLUMN]]] [(MODULE+0xOFFSET)] [(BuildId: ID)]`.
    pub fn parse(line: &'a [u8]) -> Option<Self> {
        let (index, mut rest) = line.trim_ascii().strip_prefix(b"#")?.around(" ")?;
        number(index, 10)?;
        if rest.starts_with(b"0x") {
            rest = rest.around(" ").map_or(&[], |(_, after)| after);
            rest = rest.strip_prefix(b"in ").unwrap_or(rest);
        }
        rest = rest.before(" (BuildId: ");
        let module = rest.strip_suffix(b")").and_then(|rest| rest.around_last(" ("));
        let (rest, module) = module.filter(|(_, it)| it.has("+0x")).unwrap_or((rest, &[]));
        // ThreadSanitizer gives both the source and the module, and the others one or the other.
        let without_source = rest.strip_suffix(b" <null>");
        let has_source = without_source.is_none() && (module.is_empty() || !line.has(" 0x"));
        if !has_source {
            let function = without_source.unwrap_or(rest);
            let merit =
                if is_of_the_runtime(function) { Merit::Runtime } else { Merit::WithoutSource };
            return Some(Self { function, file: module, line: 0, column: 0, merit });
        }
        let (function, place) = split_at_path(rest);
        let (file, line, column) = match last_number(place) {
            Some((rest, last)) => {
                last_number(rest).map_or((rest, last, 0), |it| (it.0, it.1, last))
            }
            None => (place, 0, 0),
        };
        Some(Self { function, file, line, column, merit: merit_of(function, file, line) })
    }
}

/// Both a function's name and a path may have spaces, but only a path has a slash after one.
fn split_at_path(text: &[u8]) -> (&[u8], &[u8]) {
    match text.windows(3).position(|it| it.starts_with(b" /") && it[2] != b' ') {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => text.around_last(" ").unwrap_or((&[], text)),
    }
}

fn last_number(text: &[u8]) -> Option<(&[u8], u32)> {
    let (rest, digits) = text.around_last(":")?;
    Some((rest, number(digits, 10)?.try_into().ok()?))
}

fn is_of_the_runtime(function: &[u8]) -> bool {
    matches!(function, b"free" | b"realloc" | b"start_thread" | b"clone" | b"clone3")
        || function.starts_with_any(&["operator delete", "_"]) && !function.starts_with(b"__cxx_")
}

fn merit_of(function: &[u8], file: &[u8], line: u32) -> Merit {
    // Distributions record the C library's sources by relative paths, such as `csu/../csu/x.c`.
    let is_of_libc = !file.starts_with(b"/")
        && (is_of_the_runtime(function) || file.has("sysdeps/") || file.has("/./"));
    // Without debug information, the sanitizer's local functions are said to be in an object file.
    if is_of_libc || file.has("compiler-rt/lib/") || file.ends_with(b".cpp.o") {
        Merit::Runtime
    } else if line == 0 {
        Merit::WithoutSource
    } else if USUAL_SYSTEM_PATHS.iter().any(|it| file.has(it)) {
        Merit::SystemHeader
    } else {
        Merit::OwnSource
    }
}
