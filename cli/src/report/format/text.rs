//! Findings as a compiler would print them.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::report::contents::Report;
use crate::report::findings::Finding;
use crate::report::source::Line;
use crate::terminal::{BOLD, FAINT, GREEN, RED, Safe, counted};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for finding in report.findings.iter() {
        write_finding(out, &finding, report.sources.excerpt(&finding, 0).first())?;
    }
    writeln!(out, "{BOLD}obcheck: {}{BOLD:#}", report.summary())?;
    let checks = report.count_by(|finding| finding.check);
    checks.iter().try_for_each(|(check, count)| writeln!(out, "{count:7}  {}", Safe(check)))?;
    if !checks.is_empty() {
        writeln!(out, "'obcheck explain CHECK' gives a check's usual fix.")?;
    }
    Ok(())
}

fn write_finding(out: &mut dyn Write, finding: &Finding, line: Option<&Line>) -> io::Result<()> {
    let [file, comment, check] = [finding.file, finding.comment, finding.check].map(Safe);
    write!(out, "{BOLD}{file}:{}:{}:{BOLD:#} ", finding.line, finding.column)?;
    write!(out, "{RED}error:{RED:#} {comment} [{check}]")?;
    if !finding.identifier.is_empty() {
        write!(out, " {{{}}}", Safe(finding.identifier))?;
    }
    writeln!(out)?;
    if let Some(Line { number, before, after }) = line {
        let gutter = format!("{number:5}");
        writeln!(out, "{FAINT}{gutter} |{FAINT:#} {before}{after}")?;
        let (gutter, indent) = (" ".repeat(gutter.len()), " ".repeat(before.width()));
        writeln!(out, "{FAINT}{gutter} |{FAINT:#} {indent}{GREEN}^{GREEN:#}")?;
    }
    let records = counted(finding.count.into(), "record");
    match finding.function {
        "" => writeln!(out, "      {records}")?,
        function => writeln!(out, "      in {}; {records}", Safe(function))?,
    }
    for (number, frame) in finding.stack.iter().enumerate() {
        writeln!(out, "      #{number} {} {}", Safe(&frame.function), Safe(&frame.location))?;
    }
    writeln!(out)
}
