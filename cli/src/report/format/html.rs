//! The report as one HTML page. Its script only filters and sorts the findings, so the page can be read
//! without it.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::io::{self, Write};

use crate::catalogue;
use crate::report::contents::Report;
use crate::report::findings::Finding;
use crate::report::source::Line;
use crate::terminal::{Safe, counted};

const CONTEXT_LINES: u32 = 2;

struct Html<'a>(&'a str);

impl Display for Html<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;")];
        let text = Safe(self.0).to_string();
        out.write_str(&entities.iter().fold(text, |text, &(from, to)| text.replace(from, to)))
    }
}

/// The values of one field, each with the number by which the page refers to it.
type Facet<'a> = HashMap<&'a str, usize>;

pub fn write(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    write!(
        out,
        include_str!("page/head.html"),
        summary = report.summary(),
        style = include_str!("page/style.css")
    )?;
    let checks = write_facet(out, "check", &report.count_by(|finding| [finding.check]))?;
    let files = write_facet(out, "file", &report.count_by(|it| [it.own_position().file]))?;
    let programs = write_facet(out, "program", &report.count_by(|finding| finding.programs))?;
    writeln!(out, "</form>\n<main>\n<p id=\"shown\" role=\"status\"></p>")?;
    for finding in report.findings.iter() {
        let position = finding.own_position();
        let (check, file) = (checks[finding.check], files[position.file]);
        let program =
            Vec::from_iter(finding.programs.iter().map(|it| programs[it].to_string())).join(" ");
        let (hits, first, last) = (finding.hits, Html(finding.first_time), Html(finding.last_time));
        write!(
            out,
            r#"<article data-check="{check}" data-file="{file}" data-program="{program}""#
        )?;
        writeln!(out, r#" data-hits="{hits}" data-first="{first}" data-last="{last}">"#)?;
        write_finding(out, &finding, &report.sources.excerpt(position, CONTEXT_LINES))?;
        writeln!(out, "</article>")?;
    }
    writeln!(out, "</main>\n<script>\n{}</script>\n</html>", include_str!("page/filter.js"))
}

fn write_facet<'a>(
    out: &mut dyn Write,
    field: &str,
    counts: &[(&'a str, u64)],
) -> io::Result<Facet<'a>> {
    let hidden = if counts.is_empty() { " hidden" } else { "" };
    writeln!(out, "<fieldset{hidden}><legend>By {field}</legend>")?;
    for (number, (value, count)) in counts.iter().enumerate() {
        write!(out, r#"<label><input type="checkbox" name="{field}" value="{number}">"#)?;
        writeln!(out, "<span>{}</span><b>{count}</b></label>", Html(value))?;
    }
    writeln!(out, "</fieldset>")?;
    Ok(counts.iter().enumerate().map(|(number, &(value, _))| (value, number)).collect())
}

fn write_finding(out: &mut dyn Write, finding: &Finding, excerpt: &[Line]) -> io::Result<()> {
    let position = finding.own_position();
    writeln!(out, "<h2>{}</h2>", Html(&position.to_string()))?;
    writeln!(out, "<p>{}</p>", Html(finding.comment))?;
    write!(out, "<ul><li class=\"check\">{}", Html(finding.check))?;
    for fact in
        [finding.identifier.to_owned()].iter().chain(&finding.context()).filter(|it| !it.is_empty())
    {
        write!(out, " <li>{}", Html(fact))?;
    }
    let (hits, records) = (counted(finding.hits, "hit"), counted(finding.count.into(), "record"));
    write!(out, "</ul>\n<ul><li>{hits} <li>{records}")?;
    for (name, time) in [("first", finding.first_time), ("last", finding.last_time)] {
        if !time.is_empty() {
            write!(out, " <li>{name} <time>{}</time>", Html(time))?;
        }
    }
    finding
        .programs
        .iter()
        .try_for_each(|it| write!(out, r#" <li class="program">{}"#, Html(it)))?;
    writeln!(out, "</ul>")?;
    if !excerpt.is_empty() {
        write!(out, "<pre>")?;
        excerpt.iter().try_for_each(|line| write_line(out, line, line.number == position.line))?;
        writeln!(out, "</pre>")?;
    }
    if !finding.stack.is_empty() {
        write!(out, "<details><summary>Stack</summary><ol start=\"0\">")?;
        for frame in finding.stack {
            write!(out, "<li><b>{}</b> {}", Html(&frame.function), Html(&frame.location))?;
        }
        writeln!(out, "</ol></details>")?;
    }
    if let Some(check) = catalogue::check_named(finding.check) {
        writeln!(
            out,
            "<details class=\"fix\"><summary>Usual fix</summary>{}</details>",
            Html(check.fix)
        )?;
    }
    Ok(())
}

fn write_line(out: &mut dyn Write, line: &Line, is_the_place: bool) -> io::Result<()> {
    let Line { number, before, after } = line;
    if !is_the_place {
        return write!(out, r#"<code data-line="{number}">{}</code>"#, Html(after));
    }
    let (marked, rest) = after.split_at(after.chars().next().map_or(0, char::len_utf8));
    let [before, marked, rest] = [&**before, marked, rest].map(Html);
    write!(
        out,
        r#"<code data-line="{number}" class="here">{before}<mark>{marked}</mark>{rest}</code>"#
    )
}
