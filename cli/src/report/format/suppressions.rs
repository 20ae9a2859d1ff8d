//! A file of suppressions for the lines of the findings.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::report::contents::Report;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (spellings, mut rules) = (report.findings.spellings(), BTreeSet::new());
    for finding in report.findings.iter() {
        let position = finding.own_position();
        // The runtime compares the name as it has it.
        rules.extend(
            spellings[position.file].iter().map(|file| (file, position.line, finding.check)),
        );
    }
    rules.iter().try_for_each(|(file, line, check)| {
        writeln!(out, "{}:^{}:{line}", pattern(check), pattern(file))
    })
}

/// A star stands for what a line of the file cannot hold, and for a byte that a log has escaped.
fn pattern(name: &str) -> String {
    let mut parts = name.split(r"\x");
    let first = parts.next().unwrap_or_default().to_owned();
    let starred = parts.fold(first, |kept, part| kept + "*" + part.get(2..).unwrap_or_default());
    starred.replace(char::is_control, "*")
}

#[test]
fn a_name_stays_on_its_line() {
    assert_eq!(pattern("a\nall:b\\xff.c"), "a*all:b*.c");
}
