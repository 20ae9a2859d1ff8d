//! The report as one HTML page. Its script only filters the findings, so the page can be read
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
    let checks = write_facet(out, "check", &report.count_by(|finding| finding.check))?;
    let files = write_facet(out, "file", &report.count_by(|finding| finding.file))?;
    writeln!(out, "</form>\n<main>\n<p id=\"shown\" role=\"status\"></p>")?;
    for finding in report.findings.iter() {
        let (check, file) = (checks[finding.check], files[finding.file]);
        writeln!(out, r#"<article data-check="{check}" data-file="{file}">"#)?;
        write_finding(out, &finding, &report.sources.excerpt(&finding, CONTEXT_LINES))?;
        writeln!(out, "</article>")?;
    }
    writeln!(out, "</main>\n<script>\n{}</script>\n</html>", include_str!("page/filter.js"))
}

fn write_facet<'a>(
    out: &mut dyn Write,
    field: &str,
    counts: &[(&'a str, u64)],
) -> io::Result<Facet<'a>> {
    writeln!(out, "<fieldset><legend>By {field}</legend>")?;
    for (number, (value, count)) in counts.iter().enumerate() {
        write!(out, r#"<label><input type="checkbox" name="{field}" value="{number}">"#)?;
        writeln!(out, "<span>{}</span><b>{count}</b></label>", Html(value))?;
    }
    writeln!(out, "</fieldset>")?;
    Ok(counts.iter().enumerate().map(|(number, &(value, _))| (value, number)).collect())
}

fn write_finding(out: &mut dyn Write, finding: &Finding, excerpt: &[Line]) -> io::Result<()> {
    writeln!(out, "<h2>{}:{}:{}</h2>", Html(finding.file), finding.line, finding.column)?;
    writeln!(out, "<p>{}</p>", Html(finding.comment))?;
    write!(out, "<ul><li class=\"check\">{}", Html(finding.check))?;
    let records = counted(finding.count.into(), "record");
    for fact in
        [finding.identifier, finding.function, &records].into_iter().filter(|it| !it.is_empty())
    {
        write!(out, " <li>{}", Html(fact))?;
    }
    writeln!(out, "</ul>")?;
    if !excerpt.is_empty() {
        write!(out, "<pre>")?;
        excerpt.iter().try_for_each(|line| write_line(out, line, line.number == finding.line))?;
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
