//! Findings as a compiler would print them.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use crate::report::baseline::Known;
use crate::report::contents::Report;
use crate::report::findings::Finding;
use crate::report::source::Line;
use crate::terminal::{BOLD, FAINT, GREEN, RED, Safe, counted};

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    for finding in report.findings.iter() {
        write_finding(out, &finding, report.sources.excerpt(finding.own_position(), 0).first())?;
    }
    writeln!(out, "{BOLD}obcheck: {}{BOLD:#}", report.summary())?;
    let checks = report.count_by(|finding| [finding.check]);
    checks.iter().try_for_each(|(check, count)| writeln!(out, "{count:7}  {}", Safe(check)))?;
    if !checks.is_empty() {
        writeln!(out, "'obcheck explain CHECK' gives a check's usual fix.")?;
    }
    report.comparison.iter().try_for_each(|it| write_absent(out, &it.absent))
}

fn write_absent(out: &mut dyn Write, absent: &[Known]) -> io::Result<()> {
    match absent.len() {
        0 => {}
        1 => writeln!(out, "1 entry of the baseline no longer occurs:")?,
        count => writeln!(out, "{count} entries of the baseline no longer occur:")?,
    }
    absent.iter().try_for_each(|old| {
        let function = if old.instance.is_empty() { &old.function } else { &old.instance };
        writeln!(
            out,
            "    {}",
            Safe(format!("{} [{}] {function}", old.own_position(), old.check).trim_end())
        )
    })
}

fn write_finding(out: &mut dyn Write, finding: &Finding, line: Option<&Line>) -> io::Result<()> {
    let [comment, check] = [finding.comment, finding.check].map(Safe);
    write!(out, "{BOLD}{}:{BOLD:#} ", Safe(finding.own_position()))?;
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
    let mut facts = finding.context();
    facts.push(counted(finding.count.into(), "record"));
    facts.extend((finding.hits != u64::from(finding.count)).then(|| counted(finding.hits, "hit")));
    writeln!(out, "      {}", Safe(facts.join("; ")))?;
    for (number, frame) in finding.stack.iter().enumerate() {
        writeln!(out, "      #{number} {} {}", Safe(&frame.function), Safe(&frame.location))?;
    }
    writeln!(out)
}
