//! The commands by which a step of a GitHub workflow annotates lines.

use std::io::{self, Write};

use crate::report::contents::Report;
use crate::terminal::Safe;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for finding in report.findings.iter() {
        let position = finding.own_position();
        let file = report.sources.path(position.file);
        write!(out, "::error file={}", property(&file.to_string_lossy()))?;
        // GitHub counts from 1, so what is unknown is left out.
        for (name, number) in
            [("line", position.line), ("col", report.sources.column_in_characters(position))]
        {
            if number > 0 {
                write!(out, ",{name}={number}")?;
            }
        }
        let lines =
            [vec![format!("{} [{}]", finding.comment, finding.check)], finding.context()].concat();
        writeln!(out, ",title={}::{}", property(finding.check), message(&lines.join("\n")))?;
    }
    Ok(())
}

/// A line break in a name must not start another command.
fn message(text: &str) -> String {
    Safe(text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")).to_string()
}

fn property(text: &str) -> String {
    message(text).replace(':', "%3A").replace(',', "%2C")
}

#[test]
fn a_name_stays_text() {
    assert_eq!(property("a,b::c\n::stop 5%\x1b"), r"a%2Cb%3A%3Ac%0A%3A%3Astop 5%25\x1b");
}
