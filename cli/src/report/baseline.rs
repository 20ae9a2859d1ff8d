//! Tells new findings from known ones whose lines may have moved.
//!
//! Each old finding excuses at most one of today's, with the same check in the same function and
//! file. The pairs that are most alike are made first, so that what is left over is the new one.

use std::collections::HashMap;
use std::hash::{BuildHasher, RandomState};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::findings::{Finding, Findings};
use super::format::json;
use super::log::{self, BYTE_ORDER_MARK};
use super::source::Sources;
use crate::terminal;

pub struct Baseline(Vec<Known>);

#[derive(Deserialize)]
struct Known {
    file: String,
    line: u32,
    column: u32,
    function: String,
    check: String,
    comment: String,
    /// The text of the line. A JSON report has it, and a log does not.
    source: Option<String>,
}

#[derive(Deserialize)]
struct JsonReport {
    version: u32,
    findings: Vec<Known>,
}

#[derive(Clone, Copy)]
enum Likeness {
    SourceAndPosition,
    Source,
    Position,
    Column,
    Wording,
    Function,
}

impl Known {
    fn new(finding: Finding, source: Option<String>) -> Self {
        let [file, function, check, comment] =
            [finding.file, finding.function, finding.check, finding.comment].map(String::from);
        Self { file, line: finding.line, column: finding.column, function, check, comment, source }
    }

    /// A hash that is equal for two findings that have this likeness.
    fn key(&self, likeness: Likeness, whole_path: bool, hasher: &RandomState) -> Option<u64> {
        use Likeness::*;

        let file = if whole_path { &self.file } else { self.file.rsplit('/').next()? };
        let source = || Some(self.source.as_ref()?.split_whitespace().collect());
        let wording = || self.comment.replace(|it: char| it.is_ascii_digit() || it == '-', "");
        let (text, line, column): (String, _, _) = match likeness {
            SourceAndPosition => (source()?, self.line, self.column),
            Source => (source()?, 0, 0),
            Position => (wording(), self.line, self.column),
            Column => (wording(), 0, self.column),
            Wording => (wording(), 0, 0),
            Function => (String::new(), 0, 0),
        };
        Some(hasher.hash_one((file, &self.function, &self.check, text, line, column)))
    }
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self> {
        let mut findings = Findings::default();
        if path.is_dir() {
            findings = Findings::read(&[path.to_owned()])?;
        } else {
            let mut input = BufReader::new(log::open(path)?);
            if input.fill_buf()?.starts_with(BYTE_ORDER_MARK) {
                input.consume(BYTE_ORDER_MARK.len());
            }
            if is_json_report(input.fill_buf()?) {
                return Self::read_report(input)
                    .with_context(|| format!("cannot read the baseline {}", path.display()));
            }
            log::read(path, input, &mut |record| findings.add(record), &mut terminal::warn)?;
        }
        Ok(Self(findings.iter().map(|finding| Known::new(finding, None)).collect()))
    }

    fn read_report(input: impl Read) -> Result<Self> {
        let JsonReport { version, findings } = serde_json::from_reader(input)?;
        ensure!(version == json::VERSION, "it has version {version}, not {}", json::VERSION);
        Ok(Self(findings))
    }

    /// Removes the findings that the baseline excuses, and returns their number.
    pub fn remove_known(self, findings: &mut Findings, sources: &Sources) -> usize {
        let today: Vec<_> =
            findings.iter().map(|it| Known::new(it, sources.line(it.file, it.line))).collect();
        findings.retain(self.which_are_new(&today).into_iter());
        today.len() - findings.len()
    }

    fn which_are_new(&self, today: &[Known]) -> Vec<bool> {
        use Likeness::*;

        let (mut is_new, hasher) = (vec![true; today.len()], RandomState::new());
        let mut unpaired: Vec<_> = self.0.iter().collect();
        // The second round finds files whose folder has changed, as between two checkouts.
        for whole_path in [true, false] {
            for likeness in [SourceAndPosition, Source, Position, Column, Wording, Function] {
                let mut candidates = HashMap::<_, Vec<_>>::new();
                for old in unpaired {
                    let key = (old.key(likeness, whole_path, &hasher), old.source.is_some());
                    candidates.entry(key).or_default().push(old);
                }
                for (new, is_new) in today.iter().zip(&mut is_new).filter(|pair| *pair.1) {
                    let Some(key) = new.key(likeness, whole_path, &hasher) else { continue };
                    let mut take = |has_source| candidates.get_mut(&(Some(key), has_source))?.pop();
                    // If the source lines of both findings are known, the two are a pair only if
                    // those lines match.
                    let may_have_source =
                        matches!(likeness, SourceAndPosition | Source) || new.source.is_none();
                    *is_new =
                        take(false).or_else(|| may_have_source.then(|| take(true))?).is_none();
                }
                unpaired = candidates.into_values().flatten().collect();
                unpaired.sort_by_key(|old| (&old.file, old.line, old.column));
            }
        }
        is_new
    }
}

/// Tells a JSON report from a log by a key that only a report has. A string in a log may hold the
/// same word, but its quotes are then escaped.
fn is_json_report(start: &[u8]) -> bool {
    let squeezed: String = String::from_utf8_lossy(start).split_whitespace().collect();
    squeezed.contains(r#""findings":["#)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each finding is `FILE FUNCTION LINE COLUMN [SOURCE]`.
    fn new_among(old: &[&str], today: &[&str]) -> Vec<bool> {
        let known = |text: &&str| {
            let words: Vec<_> = text.splitn(5, ' ').collect();
            Known {
                file: words[0].into(),
                function: words[1].into(),
                line: words[2].parse().unwrap(),
                column: words[3].parse().unwrap(),
                check: "null".into(),
                comment: format!("{} is bad", words[2]),
                source: words.get(4).map(|&source| source.into()),
            }
        };
        let today: Vec<_> = today.iter().map(known).collect();
        Baseline(old.iter().map(known).collect()).which_are_new(&today)
    }

    #[test]
    fn a_moved_finding_is_known_and_excuses_only_itself() {
        let today = ["a.c f 10 3", "a.c f 20 7", "a.c g 30 7", "b.c f 10 7"];
        assert_eq!(new_among(&["a.c f 10 7"], &today), [true, false, true, true]);
    }

    #[test]
    fn the_text_of_the_line_decides_where_it_is_known() {
        let old = ["a.c f 10 7 x = *p;"];
        assert_eq!(new_among(&old, &["a.c f 10 7 y = *q;", "a.c f 11 9  x=*p;"]), [true, false]);
        assert_eq!(new_among(&old, &["a.c f 10 7 y = *q;"]), [true]);
        assert_eq!(new_among(&old, &["a.c f 12 7"]), [false]);
    }

    #[test]
    fn another_checkout_has_the_same_findings() {
        assert_eq!(new_among(&["/old/a.c f 1 1"], &["/new/a.c f 1 1"]), [false]);
        assert_eq!(new_among(&["y/a.c f 1 1"], &["x/a.c f 1 1", "y/a.c f 2 1"]), [true, false]);
    }
}
