//! Reads logs and captured output, a record at a time.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Error, Result, anyhow, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Deserialize;
use serde_json::Deserializer;

use super::record::{Record, VERSION};
use super::stderr;
use crate::terminal;

const LONGEST_LINE: usize = 1 << 20;
const MOST_WARNINGS: u64 = 20;
const RECORD_START: &str = r#"{"version":"#;
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

const STDIN: &str = "-";

/// Where what is read goes.
pub struct Sink<'a> {
    pub visit: &'a mut dyn FnMut(Record),
    /// Says whether a name is that of a source file.
    pub is_source: &'a dyn Fn(&Path) -> bool,
}

pub fn read_all(logs: &[PathBuf], sink: &mut Sink) -> Result<()> {
    let mut files = Vec::new();
    for log in logs {
        files.extend(files_of(log).with_context(|| format!("cannot read {}", log.display()))?);
    }
    let size = files.iter().filter_map(|file| fs::metadata(file).ok()).map(|it| it.len()).sum();
    let style = ProgressStyle::with_template("Reading {wide_bar} {bytes} of {total_bytes}")?;
    let progress = ProgressBar::new(size).with_style(style);
    for file in files {
        let input: Box<dyn Read> = match file == Path::new(STDIN) {
            true => Box::new(io::stdin()),
            false => Box::new(open(&file)?),
        };
        let warn = &mut |warning| progress.suspend(|| terminal::warn(warning));
        read(&file, BufReader::with_capacity(1 << 16, progress.wrap_read(input)), sink, warn)?;
    }
    Ok(())
}

pub fn open(file: &Path) -> Result<File> {
    File::open(file).with_context(|| format!("cannot read {}", file.display()))
}

fn files_of(log: &Path) -> io::Result<Vec<PathBuf>> {
    if !log.is_dir() {
        return Ok(vec![log.to_owned()]);
    }
    let entries = fs::read_dir(log)?.map(|entry| Ok(entry?.path()));
    let mut files = entries.collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.is_file());
    files.sort();
    Ok(files)
}

/// What a file has held so far. Other text is damage in a log, but is expected in captured output, so
/// it is judged at the end.
#[derive(Default)]
struct Tally {
    has_records: bool,
    has_reports: bool,
    /// Whether a line is neither plain text nor a record.
    has_debris: bool,
    other_lines: u64,
    first_other_lines: Vec<u64>,
    first_foreign_json: Option<Error>,
}

pub fn read(
    name: &Path,
    mut input: impl BufRead,
    sink: &mut Sink,
    warn: &mut dyn FnMut(String),
) -> Result<()> {
    let (shown, mut bytes, mut tally) = (name.display(), Vec::new(), Tally::default());
    for number in 1u64.. {
        bytes.clear();
        let length = input.by_ref().take(LONGEST_LINE as u64 + 2).read_until(b'\n', &mut bytes);
        if length.with_context(|| format!("cannot read {shown}"))? == 0 {
            break;
        }
        let is_whole = bytes.ends_with(b"\n") || bytes.len() <= LONGEST_LINE;
        let line = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes).trim_ascii();
        ensure!(is_whole && line.len() <= LONGEST_LINE, "{shown}:{number}: the line is over 1 MB");
        if line.is_empty() {
            continue;
        }
        let line =
            str::from_utf8(line).map_or_else(|_| terminal::decode(line, r"\\x").into(), Cow::from);
        match serde_json::from_str::<Record>(&line) {
            Ok(record) if record.version == VERSION => {
                tally.has_records = true;
                (sink.visit)(record);
            }
            result => {
                let place = || format!("{shown}:{number}");
                let foreign = why_foreign(&line, result.err()).with_context(place)?;
                tally.first_foreign_json =
                    tally.first_foreign_json.or(foreign.map(|it| it.context(place())));
                tally.add_other(&line, number, sink);
            }
        }
    }
    if tally.has_reports {
        return Ok(());
    }
    tally.first_foreign_json.map_or(Ok(()), Err)?;
    // The output of a run without violations is no mistake if it comes straight from that run.
    if name == STDIN && !tally.has_records && !tally.has_debris {
        return Ok(());
    }
    for number in tally.first_other_lines.iter().filter(|_| tally.has_records) {
        warn(format!("{shown}:{number}: skipped a torn record on line {number}"));
    }
    if tally.has_records && tally.other_lines > MOST_WARNINGS {
        warn(format!("{shown}: skipped {} more", tally.other_lines - MOST_WARNINGS));
    }
    ensure!(
        tally.has_records || tally.other_lines == 0,
        "{shown} has no whole record or report; is it a log or captured output, and in UTF-8?"
    );
    Ok(())
}

impl Tally {
    fn add_other(&mut self, line: &str, number: u64, sink: &mut Sink) {
        self.other_lines += 1;
        if self.other_lines <= MOST_WARNINGS {
            self.first_other_lines.push(number);
        }
        self.has_debris |= line.contains('\0') || line.starts_with('{');
        for record in whole_records_in(line) {
            self.has_records = true;
            (sink.visit)(record);
        }
        if line.contains(stderr::MARK) {
            for part in line.split('\r').map(|it| anstream::adapter::strip_str(it).to_string()) {
                if let Some(record) = stderr::parse(&part, sink.is_source) {
                    self.has_reports = true;
                    (sink.visit)(record);
                }
            }
        }
    }
}

/// A record that was cut short lacks its newline, so the next one shares its line.
fn whole_records_in(line: &str) -> impl Iterator<Item = Record<'_>> {
    let starts = line.match_indices(RECORD_START).map(|(start, _)| &line[start..]);
    let records = starts.map(|rest| Record::deserialize(&mut Deserializer::from_str(rest)));
    records.flatten().filter(|record| record.version == VERSION)
}

/// Says why a JSON object is no record. It may be a program's own output, unless it names a check.
fn why_foreign(line: &str, problem: Option<serde_json::Error>) -> Result<Option<Error>> {
    let Ok(object) = serde_json::from_str::<serde_json::Map<_, _>>(line) else { return Ok(None) };
    let error = match (object.get("version"), problem) {
        (Some(version), _) if version != VERSION => {
            anyhow!("the record has version {version}, but this obcheck reads version {VERSION}")
        }
        (_, Some(problem)) => anyhow!("not a log record: {problem}"),
        (_, None) => return Ok(None),
    };
    if object.contains_key("check") && object.contains_key("version") {
        bail!(error);
    }
    Ok(Some(error))
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORD: &str = r#"{"version":1,"file":"a.c","line":1,"column":2,"check":"null","new":0}"#;

    /// The files of the records, then the warnings and any error.
    fn outcome(log: impl AsRef<[u8]>) -> Vec<String> {
        let (mut files, mut warnings) = (Vec::new(), Vec::new());
        let visit = &mut |record: Record| files.push(record.file.into_owned());
        let result = read(
            "log".as_ref(),
            log.as_ref(),
            &mut Sink { visit, is_source: &|_| false },
            &mut |it| warnings.push(it),
        );
        files.into_iter().chain(warnings).chain(result.err().map(|it| format!("{it:#}"))).collect()
    }

    #[test]
    fn a_tear_at_any_byte_loses_no_other_record() {
        for length in 1..RECORD.len() {
            let torn = &RECORD[..length];
            let expected = ["a.c", "a.c", "log:2: skipped a torn record on line 2"];
            assert_eq!(outcome(format!("{RECORD}\n{torn}{RECORD}\n")), expected);
            assert_eq!(outcome(format!("{RECORD}\n{torn}\n{RECORD}")), expected);
        }
        assert_eq!(outcome(RECORD.repeat(2))[..2], ["a.c", "a.c"]);
    }

    #[test]
    fn the_way_a_file_was_saved_does_not_matter() {
        assert_eq!(outcome(format!("\u{feff}{RECORD}\r\n\r\n {RECORD}")), ["a.c", "a.c"]);
        let latin: Vec<_> = RECORD.bytes().map(|it| if it == b'.' { 0xe9 } else { it }).collect();
        assert_eq!(outcome(latin), [r"a\xe9c"]);
    }

    #[test]
    fn captured_output_may_hold_anything_between_its_reports() {
        let report = "\x1b[31m3: b.c:1:2: contract violation (observe): bad [null]\x1b[0m";
        assert_eq!(
            outcome(format!("{{\"version\":7}}\nok\n50%\r{report}\r\n{RECORD}")),
            ["b.c", "a.c"]
        );
    }

    #[test]
    fn what_is_not_this_format_is_refused() {
        for (log, error) in [
            (r#"{"version":2}"#, "log:1: the record has version 2, but"),
            (r#"{"version":1}"#, "log:1: not a log record: missing field `file`"),
            ("int main;", "log has no whole record"),
            (&" ".repeat(LONGEST_LINE * 2), "log:1: the line is over 1 MB"),
        ] {
            assert!(outcome(log).last().unwrap().starts_with(error), "{error}");
        }
    }
}
