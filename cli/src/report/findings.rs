//! Merges records into findings. Memory grows with the number of places, not of records.

use std::borrow::Cow;
use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;
use indexmap::IndexMap;
use serde::Serialize;
use string_interner::{DefaultStringInterner, DefaultSymbol as Symbol};

use super::log::{self, Frame, Record};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    file: Symbol,
    line: u32,
    column: u32,
    check: Symbol,
}

/// What the first record for a place said.
struct Details {
    function: Symbol,
    identifier: Symbol,
    semantic: Symbol,
    comment: Symbol,
    count: u32,
}

#[derive(Default)]
pub struct Findings {
    strings: DefaultStringInterner,
    places: IndexMap<Place, Details>,
    stacks: HashMap<Place, Vec<Frame>>,
}

#[derive(Clone, Copy, Serialize)]
pub struct Finding<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
    pub function: &'a str,
    pub check: &'a str,
    pub identifier: &'a str,
    pub semantic: &'a str,
    pub comment: &'a str,
    /// The number of records, which is one for each process that came here.
    pub count: u32,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub stack: &'a [Frame],
}

impl Findings {
    /// The findings of the logs, in the order of their places.
    pub fn read(logs: &[PathBuf]) -> Result<Self> {
        let mut findings = Self::default();
        log::read_all(logs, &mut |record| findings.add(record))?;
        let text = |symbol| findings.strings.resolve(symbol);
        let key = |place: &Place| (text(place.file), place.line, place.column, text(place.check));
        findings.places.sort_unstable_by(|left, _, right, _| key(left).cmp(&key(right)));
        Ok(findings)
    }

    pub fn add(&mut self, record: Record) {
        let mut intern = |text: &str| self.strings.get_or_intern(text);
        let (file, check) = (intern(&normalise(&record.file)), intern(&record.check));
        let place = Place { file, line: record.line, column: record.column, check };
        let details = self.places.entry(place).or_insert_with(|| Details {
            function: intern(&record.function),
            identifier: intern(&record.identifier),
            semantic: intern(&record.semantic),
            comment: intern(&record.comment),
            count: 0,
        });
        details.count = details.count.saturating_add(1);
        if !record.stack.is_empty() {
            self.stacks.entry(place).or_insert(record.stack);
        }
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Finding<'_>> {
        let text = |symbol| self.strings.resolve(symbol).expect("each symbol is this interner's");
        self.places.iter().map(move |(place, details)| Finding {
            file: text(place.file),
            line: place.line,
            column: place.column,
            function: text(details.function),
            check: text(place.check),
            identifier: text(details.identifier),
            semantic: text(details.semantic),
            comment: text(details.comment),
            count: details.count,
            stack: self.stacks.get(place).map_or(&[], Vec::as_slice),
        })
    }

    /// Keeps the findings for which `keep` yields true. It yields one answer for each finding, in
    /// order.
    pub fn retain(&mut self, mut keep: impl Iterator<Item = bool>) {
        self.places.retain(|_, _| keep.next().unwrap_or(true));
    }
}

/// Leaves out `./` and `x/../`, as the runtime does when it compares places.
fn normalise(path: &str) -> Cow<'_, str> {
    if !path.contains("./") && !path.contains("//") {
        return path.into();
    }
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|&last| last != "..") => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    (if path.starts_with('/') { "/" } else { "" }.to_owned() + &parts.join("/")).into()
}

#[test]
fn spellings_of_a_path_are_one_file() {
    for (path, plain) in [("./a//b.c", "a/b.c"), ("/a/x/../b.c", "/a/b.c"), ("../../b", "../../b")]
    {
        assert_eq!(normalise(path), plain);
    }
}
