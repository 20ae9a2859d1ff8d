//! Reads a report of the default handler from a line of captured output.

use std::path::Path;

use super::record::{Frame, Position, Record, VERSION};

pub const MARK: &str = ": contract violation (";

/// Other text may come before and after the report. `is_source` says whether a name is that of a file.
pub fn parse<'a>(line: &'a str, is_source: &dyn Fn(&Path) -> bool) -> Option<Record<'a>> {
    let (before, rest) = line.split_once(MARK)?;
    let mut place = Position::parse(before.strip_suffix(": runtime error").unwrap_or(before))?;
    place.file = without_prefix(place.file, is_source);
    let (semantic, rest) =
        rest.split_once("): ").filter(|it| matches!(it.0, "observe" | "enforce"))?;
    let (message, check, identifier) = split_at_check(rest)?;

    let mut record = Record { version: VERSION, ..Record::default() };
    let mut message = message;
    let mut take = |start: &str| {
        let (rest, part) = message.rsplit_once(start)?;
        message = rest;
        Some(part)
    };
    if let Some(in_header) = take("; at ").and_then(Position::parse) {
        record.caller = Some(Frame { location: place.to_string().into(), ..Frame::default() });
        place = in_header;
    } else if let Some((function, location)) =
        take("; called by '").and_then(|it| it.split_once("' in "))
    {
        record.caller = Some(Frame {
            function: function.into(),
            location: location.into(),
            ..Frame::default()
        });
    }
    record.macro_operation = take("; in macro ").unwrap_or_default().into();
    record.instance =
        take("; in '").and_then(|it| it.strip_suffix('\'')).unwrap_or_default().into();
    (record.file, record.line, record.column) = (place.file.into(), place.line, place.column);
    (record.check, record.identifier) = (check.into(), identifier.into());
    (record.semantic, record.comment) = (semantic.into(), message.into());
    Some(record)
}

/// Splits `MESSAGE [CHECK] {IDENTIFIER}`. A type in the message may have brackets, but never a name
/// in them.
fn split_at_check(text: &str) -> Option<(&str, &str, &str)> {
    let is_name = |name: &str| {
        name.starts_with(char::is_lowercase)
            && name.chars().all(|it| it.is_lowercase() || "-.".contains(it))
    };
    text.match_indices(" [").find_map(|(at, start)| {
        let (check, rest) = text[at + start.len()..].split_once(']').filter(|it| is_name(it.0))?;
        let identifier = rest.strip_prefix(" {").and_then(|it| it.split_once('}'));
        Some((&text[..at], check, identifier.map(|it| it.0).filter(|it| is_name(it)).unwrap_or("")))
    })
}

/// Takes off what a test runner or a collector has put before the file's name. A name may have spaces
/// too, so the longest end that names a file counts. Without one, the name starts after the last
/// separator, at the first word that starts like a path, or else at the last word.
fn without_prefix<'a>(text: &'a str, is_source: &dyn Fn(&Path) -> bool) -> &'a str {
    const LONGEST_PATH: usize = 4096;
    let is_separator = |it: char| it.is_whitespace() || ":|>]\"".contains(it);
    let ends = |text: &'a str| {
        let starts = text.match_indices(is_separator).map(|(at, found)| at + found.len());
        [0].into_iter()
            .chain(starts)
            .map(move |start| &text[start..])
            .filter(|it| it.len() < LONGEST_PATH)
    };
    ends(text).find(|end| is_source(end.as_ref())).unwrap_or_else(|| {
        let field = [": ", "] ", "| ", "\t"]
            .iter()
            .fold(text, |text, it| text.rsplit(it).next().unwrap_or(text));
        let is_path = |end: &&str| ["/", "./", "../"].iter().any(|start| end.starts_with(start));
        ends(field).find(is_path).or_else(|| ends(field).next_back()).unwrap_or(field)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(line: &str) -> Option<Record<'_>> {
        parse(line, &|path| path == "my app/a.c")
    }

    #[test]
    fn a_prefix_is_not_part_of_the_file() {
        for prefix in [
            "",
            "12: ",
            "Dec 31 10:00:00 host app[7]: ",
            "2026-12-31T10:00:00.1Z ",
            "web-1  | ",
            "[ 1.5] ",
            "1>",
        ] {
            for file in ["a.c", "src/a.c", "/my app/a.c", "my app/a.c"] {
                let line = format!(
                    "{prefix}{file}:3:4{MARK}observe): bad 'int [4]' [null] {{a.b}} [more]"
                );
                let record = parsed(&line).unwrap();
                let fields = [&*record.file, &record.comment, &record.check, &record.identifier];
                assert_eq!(fields, [file, "bad 'int [4]'", "null", "a.b"], "{line}");
            }
        }
    }

    #[test]
    fn the_context_is_taken_out_of_the_message() {
        let line = format!(
            "a.cpp:3:4: runtime error{MARK}enforce): bad; in 'B<1>::f'; in macro M at b.h:1:2; at b.h:5:6 [null]"
        );
        let record = parsed(&line).unwrap();
        let fields = [&*record.file, &record.comment, &record.instance, &record.macro_operation];
        assert_eq!(fields, ["b.h", "bad", "B<1>::f", "M at b.h:1:2"]);
        assert_eq!((record.line, &*record.caller.unwrap().location), (5, "a.cpp:3:4"));
    }

    #[test]
    fn a_line_that_only_resembles_a_report_is_none() {
        for line in [
            "a.c: contract violation (observe): x [null]",
            "a.c:1:2: contract violation (observe): x",
        ] {
            assert!(parsed(line).is_none(), "{line}");
        }
    }
}
