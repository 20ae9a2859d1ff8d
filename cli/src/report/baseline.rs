//! Tells new findings from known ones whose lines may have moved.
//!
//! Each old finding excuses at most one of today's, with the same check in the same file. The two must
//! agree in each trait that is known of both. The pairs that are most alike are made first, so that
//! what is left over is the new one.

use std::collections::{BTreeSet, HashMap};
use std::hash::{BuildHasher, RandomState};
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use super::findings::{Finding, Findings};
use super::log::{self, BYTE_ORDER_MARK};
use super::record::Position;
use super::source::Sources;

/// The version of the JSON report.
pub const VERSION: u32 = 1;

pub struct Baseline(Vec<Known>);

#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Known {
    file: String,
    line: u32,
    column: u32,
    pub function: String,
    pub check: String,
    comment: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub instance: String,
    #[serde(default, skip_serializing_if = "String::is_empty", rename = "macro")]
    macro_operation: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    caller: Option<Caller>,
    /// The text of the line. A JSON report has it, and a log does not.
    #[serde(skip_serializing)]
    source: Option<String>,
    #[serde(skip_serializing)]
    caller_source: Option<String>,
}

#[derive(Clone, Deserialize, Serialize)]
struct Caller {
    function: String,
    location: String,
}

#[derive(Deserialize)]
struct JsonReport {
    version: u32,
    findings: Vec<Known>,
}

/// How today's findings relate to the baseline.
pub struct Comparison {
    /// How many the baseline has excused.
    pub known: usize,
    /// The entries that have excused none.
    pub absent: Vec<Known>,
}

/// What may change in a finding that is still the same one.
#[derive(Clone, Copy)]
enum Likeness {
    PositionAndComment,
    PositionAndWording,
    ColumnAndWording,
    Comment,
    Wording,
    Position,
    None,
}

/// What a finding is paired by: a hash for each of its traits, where that is known.
type Traits = [Option<u64>; 6];

impl Known {
    fn new(finding: Finding, (source, caller_source): (Option<String>, Option<String>)) -> Self {
        Self {
            file: finding.file.into(),
            line: finding.line,
            column: finding.column,
            function: finding.function.into(),
            check: finding.check.into(),
            comment: finding.comment.into(),
            instance: finding.instance.into(),
            macro_operation: finding.macro_operation.into(),
            caller: finding.caller.map(|it| Caller {
                function: it.function.to_string(),
                location: it.location.to_string(),
            }),
            source,
            caller_source,
        }
    }

    pub fn own_position(&self) -> Position<'_> {
        let of_caller = self.caller.as_ref().and_then(|it| Position::parse(&it.location));
        of_caller.unwrap_or(Position { file: &self.file, line: self.line, column: self.column })
    }

    fn traits(&self, hasher: &RandomState) -> Traits {
        let squeezed =
            |line: &Option<String>| line.iter().flat_map(|it| it.split_whitespace()).collect();
        let caller = self.caller.as_ref().map(|it| &*it.function).filter(|&it| it != "??");
        let texts: [String; _] = [
            self.function.clone(),
            squeezed(&self.source),
            without_positions(&self.instance),
            self.macro_without_line().unwrap_or_default(),
            caller.unwrap_or_default().into(),
            squeezed(&self.caller_source),
        ];
        texts.map(|text| (!text.is_empty()).then(|| hasher.hash_one(text)))
    }

    /// An operation in an argument moves with the macro's use, so its column counts from there.
    fn macro_without_line(&self) -> Option<String> {
        let (name, place) = self.macro_operation.split_once(" at ")?;
        let Position { line, column, .. } = Position::parse(place)?;
        Some(format!(
            "{name} {}",
            column.wrapping_sub(if line == self.line { self.column } else { 0 })
        ))
    }

    /// A hash that is equal for two findings that have this likeness.
    fn key(&self, likeness: Likeness, whole_path: bool, hasher: &RandomState) -> u64 {
        let file = if whole_path { Some(&*self.file) } else { self.file.rsplit('/').next() };
        let wording = || self.comment.replace(|it: char| it.is_ascii_digit() || it == '-', "");
        let Position { line, column, .. } = self.own_position();
        let (text, line, column) = match likeness {
            Likeness::PositionAndComment => (self.comment.clone(), line, column),
            Likeness::PositionAndWording => (wording(), line, column),
            Likeness::ColumnAndWording => (wording(), 0, column),
            Likeness::Comment => (self.comment.clone(), 0, 0),
            Likeness::Wording => (wording(), 0, 0),
            Likeness::Position => (String::new(), line, column),
            Likeness::None => (String::new(), 0, 0),
        };
        hasher.hash_one((file, &self.check, text, line, column))
    }
}

/// Leaves out where a lambda stands, and the hash of a long list of arguments, which depends on that.
pub fn without_positions(instance: &str) -> String {
    let leave_out = |text: &str, start, ends: &[char]| {
        let mut parts = text.split(start);
        let first = parts.next().unwrap_or_default().to_owned();
        parts.fold(first, |kept, part| kept + part.trim_start_matches(|it| !ends.contains(&it)))
    };
    leave_out(&leave_out(instance, "...#", &['>']), " at ", &[')', '>'])
}

impl Baseline {
    pub fn read(path: &Path, sources: &Sources) -> Result<Self> {
        if !path.is_dir() {
            let mut input = BufReader::new(log::open(path)?);
            if input.fill_buf()?.starts_with(BYTE_ORDER_MARK) {
                input.consume(BYTE_ORDER_MARK.len());
            }
            if is_json_report(input.fill_buf()?) {
                return Self::read_report(input)
                    .with_context(|| format!("cannot read the baseline {}", path.display()));
            }
            return Ok(Self::of_log(&Findings::read_one(path, input, sources)?));
        }
        Ok(Self::of_log(&Findings::read(&[path.to_owned()], sources, None)?))
    }

    /// Today's sources say nothing of the lines in an old log.
    fn of_log(findings: &Findings) -> Self {
        Self(findings.iter().map(|finding| Known::new(finding, (None, None))).collect())
    }

    fn read_report(input: impl Read) -> Result<Self> {
        let JsonReport { version, findings } = serde_json::from_reader(input)?;
        ensure!(version == VERSION, "it has version {version}, not {VERSION}");
        Ok(Self(findings))
    }

    /// Removes the findings that the baseline excuses.
    pub fn remove_known(self, findings: &mut Findings, sources: &Sources) -> Comparison {
        let known = |finding: Finding| Known::new(finding.clone(), finding.source_lines(sources));
        let today: Vec<_> = findings.iter().map(known).collect();
        let [is_absent, is_new] = unpaired([&self.0, &today]);
        findings.retain(is_new.into_iter());
        let absent = self.0.into_iter().zip(is_absent).filter_map(|(old, is)| is.then_some(old));
        Comparison { known: today.len() - findings.len(), absent: absent.collect() }
    }
}

/// Pairs old findings with new ones, and says of each whether it is left over.
fn unpaired(sides: [&[Known]; 2]) -> [Vec<bool>; 2] {
    use Likeness::*;

    let hasher = RandomState::new();
    let traits = sides.map(|side| Vec::from_iter(side.iter().map(|it| it.traits(&hasher))));
    let known = |side: usize, index: usize| traits[side][index].map(|it| it.is_some());
    let kinds = |side: usize| BTreeSet::from_iter((0..sides[side].len()).map(|it| known(side, it)));
    let (old_kinds, new_kinds) = (kinds(0), kinds(1));
    let mut meetings = Vec::from_iter(
        old_kinds.iter().flat_map(|&old| new_kinds.iter().map(move |&new| [old, new])),
    );
    meetings.sort_by_key(|[old, new]| {
        old.iter().zip(new).filter(|(old, new)| !(**old && **new)).count()
    });

    let mut is_left = sides.map(|side| vec![true; side.len()]);
    // The second round finds files whose folder has changed, as between two checkouts.
    for whole_path in [true, false] {
        for kind in &meetings {
            for likeness in [
                PositionAndComment,
                PositionAndWording,
                ColumnAndWording,
                Comment,
                Wording,
                Position,
                None,
            ] {
                let keyed = |side: usize| {
                    let left = (0..sides[side].len())
                        .filter(|&it| is_left[side][it] && known(side, it) == kind[side]);
                    Vec::from_iter(left.map(|index| {
                        let shared = traits[side][index]
                            .iter()
                            .zip(kind[1 - side])
                            .map(|(it, is)| it.filter(|_| is));
                        let key = sides[side][index].key(likeness, whole_path, &hasher);
                        (hasher.hash_one((key, Vec::from_iter(shared))), index)
                    }))
                };
                let (old, new, mut candidates) = (keyed(0), keyed(1), HashMap::<_, Vec<_>>::new());
                old.into_iter()
                    .rev()
                    .for_each(|(key, index)| candidates.entry(key).or_default().push(index));
                for (key, new) in new {
                    if let Some(old) = candidates.get_mut(&key).and_then(Vec::pop) {
                        (is_left[0][old], is_left[1][new]) = (false, false);
                    }
                }
            }
        }
    }
    is_left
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
                ..Known::default()
            }
        };
        let [old, today] = [old, today].map(|side| Vec::from_iter(side.iter().map(known)));
        unpaired([&old, &today])[1].clone()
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
    fn an_instance_is_excused_only_by_itself_or_by_an_entry_without_one() {
        let of = |instance: &str, comment: &str| Known {
            instance: instance.into(),
            comment: comment.into(),
            ..Known::default()
        };
        let today = [of("A<char>::f", "7 is bad"), of("A<(lambda at a.cpp:9:1)>::f", "4 is bad")];
        assert_eq!(unpaired([&[of("A<(lambda at a.cpp:3:1)>::f", "")], &today])[1], [true, false]);
        assert_eq!(unpaired([&[of("", "4 is bad")], &today])[1], [true, false]);
        assert_eq!(unpaired([&[of("A<int>::f", "4 is bad")], &today]), [vec![true], vec![true; 2]]);
    }

    #[test]
    fn another_checkout_has_the_same_findings() {
        assert_eq!(new_among(&["/old/a.c f 1 1"], &["/new/a.c f 1 1"]), [false]);
        assert_eq!(new_among(&["y/a.c f 1 1"], &["x/a.c f 1 1", "y/a.c f 2 1"]), [true, false]);
    }
}
