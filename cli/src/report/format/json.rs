//! The JSON report. It is a stored format, because it serves as a baseline.

use std::io::{self, Write};

use serde::Serialize;

use crate::report::contents::Report;
use crate::report::findings::Finding;

pub const VERSION: u32 = 1;

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    finding: Finding<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"version":{VERSION},"findings":"#)?;
    let entry = |it| Entry { finding: it, source: report.sources.line(it.file, it.line) };
    write_array(out, report.findings.iter().map(entry))?;
    writeln!(out, "}}")
}

/// Writes an item a line, which keeps a committed baseline's changes easy to read.
pub fn write_array(out: &mut dyn Write, items: impl Iterator<Item: Serialize>) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.enumerate() {
        out.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        out.write_all(for_a_terminal(serde_json::to_string(&item)?).as_bytes())?;
    }
    write!(out, "\n]")
}

/// JSON may hold DEL and the C1 controls as they are, but a terminal would act on them.
fn for_a_terminal(json: String) -> String {
    if !json.contains(char::is_control) {
        return json;
    }
    let escape = |it: char| match it.is_control() {
        true => format!("\\u{:04x}", u32::from(it)),
        false => it.to_string(),
    };
    json.chars().map(escape).collect()
}
