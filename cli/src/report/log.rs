//! Reads logs a record at a time. docs/run-time.md gives the format.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressStyle};
use serde::{Deserialize, Serialize};
use serde_json::Deserializer;

use crate::terminal;

const VERSION: u64 = 1;
const LONGEST_LINE: usize = 1 << 20;
const MOST_WARNINGS: u64 = 20;
const RECORD_START: &str = r#"{"version":"#;
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(Deserialize)]
pub struct Record<'a> {
    version: u64,
    #[serde(borrow)]
    pub file: Cow<'a, str>,
    pub line: u32,
    pub column: u32,
    #[serde(borrow)]
    pub check: Cow<'a, str>,
    #[serde(borrow, default)]
    pub function: Cow<'a, str>,
    #[serde(borrow, default)]
    pub identifier: Cow<'a, str>,
    #[serde(borrow, default)]
    pub semantic: Cow<'a, str>,
    #[serde(borrow, default)]
    pub comment: Cow<'a, str>,
    #[serde(default)]
    pub stack: Vec<Frame>,
}

#[derive(Deserialize, Serialize)]
pub struct Frame {
    pub function: String,
    pub location: String,
}

pub fn read_all(logs: &[PathBuf], visit: &mut dyn FnMut(Record)) -> Result<()> {
    let mut files = Vec::new();
    for log in logs {
        files.extend(files_of(log).with_context(|| format!("cannot read {}", log.display()))?);
    }
    let size = files.iter().filter_map(|file| fs::metadata(file).ok()).map(|it| it.len()).sum();
    let style = ProgressStyle::with_template("Reading {wide_bar} {bytes} of {total_bytes}")?;
    let progress = ProgressBar::new(size).with_style(style);
    for file in files {
        let input: Box<dyn Read> = match file == Path::new("-") {
            true => Box::new(io::stdin()),
            false => Box::new(open(&file)?),
        };
        let warn = &mut |warning| progress.suspend(|| terminal::warn(warning));
        read(&file, BufReader::with_capacity(1 << 16, progress.wrap_read(input)), visit, warn)?;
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

pub fn read(
    name: &Path,
    mut input: impl BufRead,
    visit: &mut dyn FnMut(Record),
    warn: &mut dyn FnMut(String),
) -> Result<()> {
    let name = name.display();
    let (mut bytes, mut torn, mut has_records) = (Vec::new(), 0, false);
    for number in 1u64.. {
        bytes.clear();
        let length = input.by_ref().take(LONGEST_LINE as u64 + 2).read_until(b'\n', &mut bytes);
        if length.with_context(|| format!("cannot read {name}"))? == 0 {
            break;
        }
        let is_whole = bytes.ends_with(b"\n") || bytes.len() <= LONGEST_LINE;
        let line = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&bytes).trim_ascii();
        ensure!(is_whole && line.len() <= LONGEST_LINE, "{name}:{number}: the line is over 1 MB");
        if line.is_empty() {
            continue;
        }
        let line =
            str::from_utf8(line).map_or_else(|_| terminal::decode(line, r"\\x").into(), Cow::from);
        let mut accept = |record: Record| {
            has_records = true;
            visit(record);
        };
        if let Some(record) = parse(&line).with_context(|| format!("{name}:{number}"))? {
            accept(record);
            continue;
        }
        torn += 1;
        if torn <= MOST_WARNINGS {
            warn(format!("{name}:{number}: skipped a torn record on line {number}"));
        }
        whole_records_in(&line).for_each(accept);
    }
    if torn > MOST_WARNINGS {
        warn(format!("{name}: skipped {} more", torn - MOST_WARNINGS));
    }
    ensure!(has_records || torn == 0, "{name} has no whole record; is it a log, and in UTF-8?");
    Ok(())
}

/// A record that was cut short lacks its newline, so the next one shares its line.
fn whole_records_in(line: &str) -> impl Iterator<Item = Record<'_>> {
    let starts = line.match_indices(RECORD_START).map(|(start, _)| &line[start..]);
    let records = starts.map(|rest| Record::deserialize(&mut Deserializer::from_str(rest)));
    records.flatten().filter(|record| record.version == VERSION)
}

/// Gives nothing for a line that is not JSON.
fn parse(line: &str) -> Result<Option<Record<'_>>> {
    let problem = match serde_json::from_str::<Record>(line) {
        Ok(record) if record.version == VERSION => return Ok(Some(record)),
        result => result.err(),
    };
    let Ok(value) = serde_json::from_str::<serde_json::Value>(line) else { return Ok(None) };
    match (value.get("version"), problem) {
        (Some(version), _) if version != VERSION => {
            bail!("the record has version {version}, but this obcheck reads version {VERSION}")
        }
        (_, Some(problem)) if value.is_object() => bail!("not a log record: {problem}"),
        _ => Ok(None),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RECORD: &str = r#"{"version":1,"file":"a.c","line":1,"column":2,"check":"null","new":0}"#;

    /// The files of the records, then the warnings and any error.
    fn outcome(log: impl AsRef<[u8]>) -> Vec<String> {
        let (mut files, mut warnings) = (Vec::new(), Vec::new());
        let visit = &mut |record: Record| files.push(record.file.into_owned());
        let result = read("log".as_ref(), log.as_ref(), visit, &mut |it| warnings.push(it));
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
