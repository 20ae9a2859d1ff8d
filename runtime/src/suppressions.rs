//! `OBCHECK_SUPPRESSIONS`: lines of `CHECK:PATTERN`, as UBSan reads them.

use core::ffi::CStr;

use obcheck_abi::Fault;
use obcheck_abi::policy::Selector;

use crate::line::mapped;
use crate::os::{Kept, file};
use crate::stderr;
use crate::text::{Text, take_until};

const LARGEST_FILE: usize = 16 << 20;
const LONGEST_LINE: usize = 1 << 20;

/// The top bit of each byte of a set is always one, so that no byte ends a line or a C string.
const FAULTS_PER_BYTE: usize = 7;

/// The number of bytes in a set of faults.
pub const SET_SIZE: usize = Fault::COUNT.div_ceil(FAULTS_PER_BYTE);

/// The compiled rules. Each is a line that holds the set of faults that it selects, and then its
/// pattern.
pub struct Suppressions(Kept);

impl Suppressions {
    pub const fn new() -> Self {
        Self(Kept::new())
    }

    pub fn load(&self, path: &CStr) {
        if path.is_empty() {
            return;
        }
        let (buffer, length) = match file::read(path, LARGEST_FILE) {
            Ok(read) => read,
            Err(error) => return stderr::cannot("read the suppressions ", path.to_bytes(), error),
        };
        let source = buffer.contents().get(..length).unwrap_or_default();
        compile(source, &mut Text::new(&mut []), &mut |number, problem, word| {
            stderr::line(&|text| {
                text.str("obcheck: ").escaped(path.to_bytes()).str(":").number(number);
                text.str(": suppression skipped: ").str(problem).quoted(word);
            });
        });
        if let Some(rules) = mapped(&|text| compile(source, text, &mut |_, _, _| {}), 0) {
            self.0.set(rules);
        }
    }

    /// Whether a rule for this fault matches one of the names.
    pub fn cover<'a>(&self, fault: Fault, names: impl Fn() -> [&'a [u8]; 2]) -> bool {
        let mut rules = self.0.get().unwrap_or_default();
        while let Some((faults, pattern)) = take_until(&mut rules, b'\n').split_first_chunk() {
            if contains(faults, fault) && names().iter().any(|name| matches(pattern, name)) {
                return true;
            }
        }
        false
    }
}

fn set_of(selector: Selector) -> [u8; SET_SIZE] {
    let mut set = [1 << FAULTS_PER_BYTE; SET_SIZE];
    for &fault in Fault::ALL.iter().filter(|&&fault| selector.covers(fault)) {
        set[fault as usize / FAULTS_PER_BYTE] |= 1 << (fault as usize % FAULTS_PER_BYTE);
    }
    set
}

fn contains(set: &[u8; SET_SIZE], fault: Fault) -> bool {
    set[fault as usize / FAULTS_PER_BYTE] & 1 << (fault as usize % FAULTS_PER_BYTE) != 0
}

/// Writes a rule for each good line of `source`, and calls `complain` for each bad one.
#[inline(never)]
pub fn compile(source: &[u8], rules: &mut Text, complain: &mut dyn FnMut(u32, &str, &[u8])) {
    const QUOTED: usize = 80;
    let mut rest = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
    let mut number = 0;
    while !rest.is_empty() {
        number += 1;
        let line = take_until(&mut rest, b'\n').trim_ascii();
        if let [] | [b'#', ..] = line {
            continue;
        }
        match parse(line) {
            Ok((selector, pattern)) => {
                rules.bytes(&set_of(selector)).bytes(pattern).byte(b'\n');
            }
            Err((problem, word)) => complain(number, problem, word.get(..QUOTED).unwrap_or(word)),
        }
    }
}

/// What is wrong with a line, and the part of the line that the warning quotes.
type Problem<'a> = (&'static str, &'a [u8]);

/// The faults that the line names, and its pattern.
fn parse(line: &[u8]) -> Result<(Selector, &[u8]), Problem<'_>> {
    if line.len() > LONGEST_LINE {
        return Err(("the line is over 1 MB: ", line));
    }
    let mut pattern = line;
    let name = take_until(&mut pattern, b':').trim_ascii();
    if pattern.is_empty() || line.iter().any(|&byte| byte == 0 || byte == b'\r') {
        return Err(("expected CHECK:PATTERN, not ", line));
    }
    let selector: &[u8] = match name {
        _ if name == b"undefined" => b"all",
        _ if name == b"vptr_check" => b"vptr",
        _ => name,
    };
    let selector = Selector::parse(selector).map_err(|_| ("unknown check ", name))?;
    Ok((selector, pattern.trim_ascii()))
}

/// The pattern may match anywhere, unless `^` or `$` ties it to an end. `*` matches anything.
#[inline(never)]
pub fn matches(pattern: &[u8], mut name: &[u8]) -> bool {
    let is_tied = pattern.first() == Some(&b'^');
    let mut pattern = pattern.get(usize::from(is_tied)..).unwrap_or_default();
    // Where to try again, one byte further on in the name. Only the last `*` needs that.
    let mut retry = (!is_tied).then_some((pattern, name));
    loop {
        match (pattern, name, retry) {
            ([], ..) | ([b'$'], [], _) => return true,
            ([b'*', rest @ ..], ..) => (pattern, retry) = (rest, Some((rest, name))),
            ([wanted, rest @ ..], [found, after @ ..], _) if wanted == found && pattern != b"$" => {
                (pattern, name) = (rest, after);
            }
            (.., Some((again, [_, after @ ..]))) => {
                (pattern, name, retry) = (again, after, Some((again, after)));
            }
            _ => return false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compiled(source: &str) -> (Vec<u8>, Vec<String>) {
        let mut complaints = Vec::new();
        let mut buffer = [0; 1024];
        let mut text = Text::new(&mut buffer);
        compile(source.as_bytes(), &mut text, &mut |number, problem, word| {
            complaints.push(format!("{number}: {problem}{}", word.escape_ascii()));
        });
        let length = text.length();
        (buffer[..length].to_vec(), complaints)
    }

    #[test]
    fn a_set_holds_just_the_faults_that_are_selected() {
        for name in Fault::ALL.iter().map(|fault| fault.check()).chain(["all"]) {
            let selector = Selector::parse(name.as_bytes()).unwrap();
            let set = set_of(selector);
            assert!(
                Fault::ALL.iter().all(|&it| contains(&set, it) == selector.covers(it)),
                "{name}"
            );
        }
    }

    #[test]
    fn patterns_match_as_in_ubsan() {
        let test = |pattern: &str| matches(pattern.as_bytes(), b"src/lib/a.c");
        for pattern in ["lib", "^src", "a.c$", "*", "^s*/*/*.c$", "/*a", "^src/lib/a.c$", "c$"] {
            assert!(test(pattern), "{pattern}");
        }
        for pattern in ["^lib", "lib$", "a.cc", "^$", "lib*src", "a?c"] {
            assert!(!test(pattern), "{pattern}");
        }
    }

    #[test]
    fn the_way_a_file_was_saved_does_not_matter() {
        let clean = compiled("null:a.c\nshift:ns::f\n");
        assert!(clean.0.ends_with(b"ns::f\n") && clean.1.is_empty());
        assert_eq!(compiled("\u{feff}# why\r\n\r\n null : a.c \r\n\t\r\nSHIFT:ns::f"), clean);
    }

    #[test]
    fn a_bad_line_is_named_and_the_others_count() {
        let (rules, complaints) = compiled("nul:a\nnull\nnull:\nignore,null:a\nnull:a\n");
        assert_eq!(rules, compiled("null:a").0);
        let expected = [
            "1: unknown check nul",
            "2: expected CHECK:PATTERN, not null",
            "3: expected CHECK:PATTERN, not null:",
            "4: unknown check ignore,null",
        ];
        assert_eq!(complaints, expected);
    }

    #[test]
    fn a_huge_line_is_refused() {
        let (rules, complaints) = compiled(&format!("null:{}", "x".repeat(LONGEST_LINE)));
        assert!(rules.is_empty() && complaints[0].starts_with("1: the line is over 1 MB"));
    }
}
