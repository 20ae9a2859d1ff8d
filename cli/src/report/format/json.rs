//! The JSON report. It is a stored format, because it serves as a baseline.

use std::io::{self, Write};

use serde::Serialize;

use crate::json::write_array;
use crate::report::baseline::VERSION;
use crate::report::contents::Report;
use crate::report::findings::Finding;

#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    finding: Finding<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    caller_source: Option<String>,
}

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#"{{"version":{VERSION},"findings":"#)?;
    let entry = |finding| {
        let (source, caller_source) = Finding::source_lines(&finding, &report.sources);
        Entry { finding, source, caller_source }
    };
    write_array(out, report.findings.iter().map(entry))?;
    if let Some(comparison) = &report.comparison {
        write!(out, r#","absent":"#)?;
        write_array(out, comparison.absent.iter())?;
    }
    writeln!(out, "}}")
}
