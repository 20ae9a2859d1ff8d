//! `OBCHECK_SUPPRESSIONS`: lines of `CHECK:PATTERN`, as UBSan reads them, or of `CHECK:FILE:LINE`.

use core::ffi::CStr;

use obcheck_abi::policy::Selector;
use obcheck_abi::{Fault, ubsan};

use crate::line::{mapped, with_c_string};
use crate::os::{Kept, file};
use crate::record::RawViolation;
use crate::seen::{Flag, SEEN};
use crate::text::{Text, before_last_colon, take_until};
use crate::violation::Violation;
use crate::{place, stack, stderr};

const LARGEST_FILE: usize = 16 << 20;
const LONGEST_LINE: usize = 1 << 20;

/// The top bit of each byte of a set is always one, so that no byte ends a line or a C string.
const FAULTS_PER_BYTE: usize = 7;

/// The number of bytes in a set of faults, with a bit for each kind of subject after those.
pub const SET_SIZE: usize = (Subject::Line as usize + 1).div_ceil(FAULTS_PER_BYTE);

type Set = [u8; SET_SIZE];

pub struct Suppressions {
    /// Each rule is a line that holds the set of faults that it selects, and then its pattern.
    rules: Kept,
}

/// What a pattern is matched against.
#[derive(Clone, Copy)]
enum Subject {
    Name = Fault::COUNT as isize,
    DynamicType,
    Line,
}

impl Suppressions {
    pub const fn new() -> Self {
        Self { rules: Kept::new() }
    }

    pub fn exist(&self) -> bool {
        self.rules.is_set()
    }

    pub fn load(&self, path: &CStr) -> Result<(), file::Error> {
        if path.is_empty() {
            return Ok(());
        }
        let (buffer, length) = file::read(path, LARGEST_FILE)?;
        let source = buffer.contents().get(..length).unwrap_or_default();
        compile(source, &mut Text::new(&mut []), &mut |number, problem, word| {
            stderr::line(&|text| {
                text.str("obcheck: ").escaped(path.to_bytes()).byte(b':').number(number);
                text.str(": suppression skipped: ").str(problem).quoted(word);
            });
        });
        self.rules.set(mapped(&|text| compile(source, text, &mut |_, _, _| {}), 0));
        Ok(())
    }

    /// Whether the violation's place is suppressed, or None until `examine_call` has been asked.
    pub fn cover_place(&self, raw: &RawViolation) -> Option<bool> {
        let violation = &raw.decode();
        // A sanitizer's finding has no lasting record, and what calls the runtime for it is not the
        // code at fault.
        if violation.fault.is_bridged() {
            return Some(self.name_record(violation));
        }
        remembered(key(raw), &|| {
            let may_name_call = self.any(violation.fault, Subject::Name, &|_| true);
            Some(self.name_record(violation)).filter(|&is_named| is_named || !may_name_call)
        })
    }

    /// Tries the names of the call that reported the violation, and remembers the result.
    pub fn examine_call(&self, raw: &RawViolation, return_address: usize) {
        let (fault, mut is_named) = (raw.site().shape.fault, false);
        stack::for_each_name_of_call(return_address, |name| {
            is_named |= self.name(fault, Subject::Name, name);
        });
        remembered(key(raw), &|| Some(is_named));
    }

    pub fn cover_dynamic_type(&self, violation: &Violation) -> bool {
        let Violation { fault, found_type: name, .. } = *violation;
        let decide = || Some(self.name(fault, Subject::DynamicType, name));
        !name.is_empty() && remembered(place::key_of_type(violation), &decide) == Some(true)
    }

    /// Whether a rule names the line of the program's own code that has led into a system header.
    pub fn cover_caller(&self, raw: &RawViolation) -> bool {
        let Violation { fault, caller, .. } = raw.decode();
        let decide = || Some(self.name_line(fault, caller.location));
        self.exist() && caller.has_line() && remembered(key(raw), &decide) == Some(true)
    }

    fn name_record(&self, violation: &Violation) -> bool {
        let Violation { fault, file, function, .. } = *violation;
        let mut is_named =
            self.name(fault, Subject::Name, file) || self.name(fault, Subject::Name, function);
        let location = |text: &mut Text| violation.write_place(text);
        with_c_string(&location, |it| is_named |= self.name_line(fault, it.to_bytes()));
        is_named
    }

    /// A rule may give the column too.
    #[inline(never)]
    fn name_line(&self, fault: Fault, location: &[u8]) -> bool {
        self.name(fault, Subject::Line, before_last_colon(location))
            || self.name(fault, Subject::Line, location)
    }

    #[inline(never)]
    fn name(&self, fault: Fault, subject: Subject, name: &[u8]) -> bool {
        self.any(fault, subject, &|pattern| matches(pattern, name))
    }

    /// Whether the pattern of any rule for this fault and subject passes the test.
    #[inline(never)]
    fn any(&self, fault: Fault, subject: Subject, test: &dyn Fn(&[u8]) -> bool) -> bool {
        let mut rules = self.rules.get().unwrap_or_default();
        while let Some((set, pattern)) = take_until(&mut rules, b'\n').split_first_chunk() {
            if contains(set, fault as usize) && contains(set, subject as usize) && test(pattern) {
                return true;
            }
        }
        false
    }
}

#[inline(never)]
fn key(raw: &RawViolation) -> u64 {
    place::key_of_record(&raw.decode(), raw.site_address())
}

/// Deciding takes a pass over the rules, and may take a run of the symboliser.
#[inline(never)]
fn remembered(key: u64, decide: &dyn Fn() -> Option<bool>) -> Option<bool> {
    match SEEN.entry(key) {
        Some(entry) if entry.has(Flag::Suppressed) => Some(true),
        Some(entry) if entry.has(Flag::Unsuppressed) => Some(false),
        entry => decide().inspect(|&is_suppressed| {
            let flag = if is_suppressed { Flag::Suppressed } else { Flag::Unsuppressed };
            entry.inspect(|entry| _ = entry.raise(flag));
        }),
    }
}

/// The faults that a name means to obcheck or to UBSan.
fn set_of(name: &[u8], subject: Subject) -> Option<Set> {
    let selector = Selector::parse(if name == b"undefined" { b"all" } else { name }).ok()?;
    let in_ubsan = ubsan::Name::parse(name);
    let mut set = [1 << FAULTS_PER_BYTE; SET_SIZE];
    let mut add = |bit: usize| set[bit / FAULTS_PER_BYTE] |= 1 << (bit % FAULTS_PER_BYTE);
    for &fault in Fault::ALL {
        if selector.covers(fault) || in_ubsan.is_some_and(|name| name.covers(fault)) {
            add(fault as usize);
        }
    }
    add(if name == b"vptr_check" { Subject::DynamicType } else { subject } as usize);
    Some(set)
}

fn contains(set: &Set, bit: usize) -> bool {
    set[bit / FAULTS_PER_BYTE] & 1 << (bit % FAULTS_PER_BYTE) != 0
}

/// Writes a rule for each good line of `source`, and calls `complain` for each bad one.
#[inline(never)]
pub fn compile(source: &[u8], rules: &mut Text, complain: &mut dyn FnMut(u32, &str, &[u8])) {
    const QUOTED: usize = 80;
    let mut rest = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
    let mut number = 0;
    while !rest.is_empty() {
        number += 1;
        let line = take_line(&mut rest).trim_ascii();
        if let [] | [b'#', ..] = line {
            continue;
        }
        match parse(line) {
            Ok((set, pattern)) => {
                let end = if contains(&set, Subject::Line as usize) { "$\n" } else { "\n" };
                rules.bytes(&set).bytes(pattern).str(end);
            }
            Err((problem, word)) => complain(number, problem, word.get(..QUOTED).unwrap_or(word)),
        }
    }
}

/// A line ends with LF, CR, or both.
fn take_line<'a>(rest: &mut &'a [u8]) -> &'a [u8] {
    let end = rest.iter().position(|&byte| byte == b'\n' || byte == b'\r').unwrap_or(rest.len());
    let (line, after) = rest.split_at_checked(end).unwrap_or_default();
    *rest = match after {
        [b'\r', b'\n', next @ ..] | [_, next @ ..] | next @ [] => next,
    };
    line
}

/// What is wrong with a line, and the part of the line that the warning quotes.
type Problem<'a> = (&'static str, &'a [u8]);

/// The faults that the line names, and its pattern.
fn parse(line: &[u8]) -> Result<(Set, &[u8]), Problem<'_>> {
    if line.len() > LONGEST_LINE {
        return Err(("the line is over 1 MB: ", line));
    }
    let mut pattern = line;
    let name = take_until(&mut pattern, b':').trim_ascii();
    #[expect(clippy::manual_contains, reason = "it would link memchr")]
    if pattern.is_empty() || line.iter().any(|&byte| byte == 0) {
        return Err(("expected CHECK:PATTERN, not ", line));
    }
    let before_digits = pattern.iter().rev().find(|byte| !byte.is_ascii_digit());
    let has_line = before_digits == Some(&b':') && pattern.last() != Some(&b':');
    let set = set_of(name, if has_line { Subject::Line } else { Subject::Name });
    Ok((set.ok_or(("unknown check ", name))?, pattern.trim_ascii()))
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
            let set = set_of(name.as_bytes(), Subject::Name).unwrap();
            let is_selected = |fault| selector.covers(fault) || ubsan::means(name, fault);
            let in_ubsan = ubsan::names().any(|known| known == name);
            for &fault in Fault::ALL {
                let expected = if in_ubsan { is_selected(fault) } else { selector.covers(fault) };
                assert_eq!(contains(&set, fault as usize), expected, "{name} and {fault:?}");
            }
        }
    }

    #[test]
    fn every_name_of_ubsans_is_taken() {
        for name in ubsan::names() {
            assert_eq!(compiled(&format!("{name}:a.c")).1, [""; 0]);
        }
        assert!(contains(
            &set_of(b"invalid-builtin-use", Subject::Name).unwrap(),
            Fault::Builtin as usize
        ));
        assert!(contains(&set_of(b"null", Subject::Name).unwrap(), Fault::PlacementNew as usize));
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
        assert_eq!(compiled("# why\rnull:a.c\rshift:ns::f\r"), clean);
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
