//! Merges records into findings. Memory grows with the number of places, not of records.

use std::collections::{BTreeSet, HashMap};
use std::io::BufRead;
use std::path::{Path, PathBuf};

use anyhow::Result;
use indexmap::IndexMap;
use serde::Serialize;
use string_interner::{DefaultStringInterner, DefaultSymbol as Symbol};

use super::log::{self, Sink};
use super::record::{Frame, Position, Record};
use super::source::Sources;
use super::spellings;
use super::symbolise::Symboliser;
use crate::terminal;

/// Records that agree in all of this are one finding. Its files are in their plainest spelling.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    file: Symbol,
    line: u32,
    column: u32,
    check: Symbol,
    instance: Option<Symbol>,
    macro_operation: Option<Symbol>,
    caller: Option<CallerPlace>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum CallerPlace {
    Line(Symbol, u32, u32),
    Address(Symbol),
}

/// What the first record for a place said, and the sums of them all.
struct Details {
    function: Symbol,
    identifier: Symbol,
    semantic: Symbol,
    comment: Symbol,
    count: u32,
    hits: u64,
    more: Option<Box<More>>,
}

/// What a record need not have.
#[derive(Default)]
struct More {
    caller: Option<Frame<'static>>,
    stack: Vec<Frame<'static>>,
    programs: BTreeSet<Symbol>,
    first_time: String,
    last_time: String,
}

#[derive(Default)]
pub struct Findings {
    strings: DefaultStringInterner,
    /// The plainest spelling of each name that a record gave to a file.
    files: HashMap<Symbol, Symbol, foldhash::fast::RandomState>,
    places: IndexMap<Place, Details, foldhash::fast::RandomState>,
    pub records: u64,
}

#[derive(Clone, Serialize)]
pub struct Finding<'a> {
    pub file: &'a str,
    pub line: u32,
    pub column: u32,
    pub function: &'a str,
    pub check: &'a str,
    pub identifier: &'a str,
    pub semantic: &'a str,
    pub comment: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub instance: &'a str,
    #[serde(skip_serializing_if = "str::is_empty", rename = "macro")]
    pub macro_operation: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caller: Option<&'a Frame<'a>>,
    #[serde(skip)]
    pub caller_position: Option<Position<'a>>,
    /// The number of records, which is one for each process that came here.
    pub count: u32,
    pub hits: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub programs: Vec<&'a str>,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub first_time: &'a str,
    #[serde(skip_serializing_if = "str::is_empty")]
    pub last_time: &'a str,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    pub stack: &'a [Frame<'a>],
}

impl<'a> Finding<'a> {
    /// Where the operation is.
    pub fn position(&self) -> Position<'a> {
        Position { file: self.file, line: self.line, column: self.column }
    }

    /// The place to show first, which is in the program's own code if that is known.
    pub fn own_position(&self) -> Position<'a> {
        self.caller_position.unwrap_or(self.position())
    }

    /// The text of the operation's line, and of its caller's.
    pub fn source_lines(&self, sources: &Sources) -> (Option<String>, Option<String>) {
        (sources.line(self.position()), self.caller_position.and_then(|it| sources.line(it)))
    }

    /// Says which operation it is, in phrases such as `in Box<int>::get`.
    pub fn context(&self) -> Vec<String> {
        let function = if self.instance.is_empty() { self.function } else { self.instance };
        let named =
            |phrase: &str, name: &str| (!name.is_empty()).then(|| format!("{phrase}{name}"));
        let caller = self.caller.and_then(|caller| match self.caller_position {
            Some(_) => named("called by ", &caller.function),
            None => Some(format!("called by {} in {}", caller.function, caller.location)),
        });
        let in_header = self.caller_position.map(|_| format!("at {}", self.position()));
        let phrases =
            [named("in ", function), named("in macro ", self.macro_operation), in_header, caller];
        phrases.into_iter().flatten().collect()
    }
}

impl Details {
    fn more(&mut self) -> &mut More {
        self.more.get_or_insert_default()
    }

    fn add_counts(&mut self, count: u32, hits: u64) {
        (self.count, self.hits) =
            (self.count.saturating_add(count), self.hits.saturating_add(hits));
    }

    fn merge(&mut self, other: Self) {
        self.add_counts(other.count, other.hits);
        if let Some(other) = other.more {
            let more = self.more();
            more.programs.extend(other.programs);
            more.add_time(&other.first_time);
            more.add_time(&other.last_time);
            if more.stack.is_empty() {
                more.stack = other.stack;
            }
        }
    }
}

impl More {
    /// Times in UTC sort as text.
    fn add_time(&mut self, time: &str) {
        if !time.is_empty() && (self.first_time.is_empty() || time < &*self.first_time) {
            time.clone_into(&mut self.first_time);
        }
        if time > &*self.last_time {
            time.clone_into(&mut self.last_time);
        }
    }
}

impl Findings {
    /// The findings of the logs, in the order of their places.
    pub fn read(
        logs: &[PathBuf],
        sources: &Sources,
        mut symboliser: Option<Symboliser>,
    ) -> Result<Self> {
        let mut findings = Self::default();
        let visit = &mut |mut record: Record| {
            symboliser.iter_mut().for_each(|it| it.complete(&mut record));
            findings.add(record);
        };
        log::read_all(logs, &mut Sink { visit, is_source: &|name| sources.has(name) })?;
        Ok(findings.finished(sources))
    }

    /// The same for a log that is open already.
    pub fn read_one(name: &Path, input: impl BufRead, sources: &Sources) -> Result<Self> {
        let mut findings = Self::default();
        let sink =
            &mut Sink { visit: &mut |it| findings.add(it), is_source: &|it| sources.has(it) };
        log::read(name, input, sink, &mut terminal::warn)?;
        Ok(findings.finished(sources))
    }

    fn finished(mut self, sources: &Sources) -> Self {
        self.unite_spellings(sources);
        let mut places = std::mem::take(&mut self.places);
        places.sort_by(|left, _, right, _| self.order_of(left).cmp(&self.order_of(right)));
        Self { places, ..self }
    }

    fn order_of(&self, place: &Place) -> impl Ord + use<'_> {
        let position =
            Position { file: self.text(place.file), line: place.line, column: place.column };
        let names = [Some(place.check), place.instance, place.macro_operation];
        (
            self.caller_position(place).unwrap_or(position),
            position,
            names.map(|it| it.map(|it| self.text(it))),
        )
    }

    fn add(&mut self, record: Record) {
        self.records += 1;
        let caller = record.caller.as_ref().map(|caller| match Position::parse(&caller.location) {
            Some(Position { file, line, column }) => {
                CallerPlace::Line(self.file(file), line, column)
            }
            None => CallerPlace::Address(self.strings.get_or_intern(&caller.location)),
        });
        let file = self.file(&record.file);
        let mut optional =
            |text: &str| (!text.is_empty()).then(|| self.strings.get_or_intern(text));
        let [instance, macro_operation, program] =
            [&record.instance, &record.macro_operation, &record.program].map(|it| optional(it));
        let mut intern = |text: &str| self.strings.get_or_intern(text);
        let (line, column, check) = (record.line, record.column, intern(&record.check));
        let place = Place { file, line, column, check, instance, macro_operation, caller };
        let details = self.places.entry(place).or_insert_with(|| Details {
            function: intern(&record.function),
            identifier: intern(&record.identifier),
            semantic: intern(&record.semantic),
            comment: intern(&record.comment),
            count: 0,
            hits: 0,
            more: record
                .caller
                .map(|it| More { caller: Some(it.into_owned()), ..More::default() }.into()),
        });
        details.add_counts(1, record.hits.unwrap_or(1));
        if program.is_some() || !record.time.is_empty() {
            details.more().programs.extend(program);
            details.more().add_time(&record.time);
        }
        if !record.stack.is_empty() && details.more().stack.is_empty() {
            details.more().stack = record.stack.into_iter().map(Frame::into_owned).collect();
        }
    }

    fn file(&mut self, name: &str) -> Symbol {
        let given = self.strings.get_or_intern(name);
        *self
            .files
            .entry(given)
            .or_insert_with(|| self.strings.get_or_intern(spellings::plain(name)))
    }

    /// Makes one file of each that has both a whole path and a relative one.
    fn unite_spellings(&mut self, sources: &Sources) {
        let names = BTreeSet::from_iter(self.files.values().map(|&it| self.text(it)));
        let symbol = |name| self.strings.get(name).expect("each name is interned");
        let pairs = spellings::relative_twins(&names, sources)
            .map(|(whole, it)| (symbol(whole), symbol(it)));
        let twins = HashMap::<Symbol, Symbol>::from_iter(pairs);
        if twins.is_empty() {
            return;
        }
        let unite = |file: &mut Symbol| *file = *twins.get(file).unwrap_or(file);
        self.files.values_mut().for_each(unite);
        for (mut place, details) in std::mem::take(&mut self.places) {
            unite(&mut place.file);
            if let Some(CallerPlace::Line(file, ..)) = &mut place.caller {
                unite(file);
            }
            match self.places.get_mut(&place) {
                Some(known) => known.merge(details),
                None => _ = self.places.insert(place, details),
            }
        }
    }

    /// For each file, the names that the records gave to it.
    pub fn spellings(&self) -> HashMap<&str, BTreeSet<&str>> {
        let mut spellings = HashMap::<_, BTreeSet<_>>::new();
        for (&given, &plain) in &self.files {
            spellings.entry(self.text(plain)).or_default().insert(self.text(given));
        }
        spellings
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    fn text(&self, symbol: Symbol) -> &str {
        self.strings.resolve(symbol).expect("each symbol is this interner's")
    }

    fn caller_position(&self, place: &Place) -> Option<Position<'_>> {
        let CallerPlace::Line(file, line, column) = place.caller? else { return None };
        Some(Position { file: self.text(file), line, column })
    }

    pub fn iter(&self) -> impl Iterator<Item = Finding<'_>> {
        self.places.iter().map(|(place, details)| {
            let (text, more) = (|symbol| self.text(symbol), details.more.as_deref());
            let programs = more.iter().flat_map(|it| &it.programs).map(|&it| text(it));
            Finding {
                file: text(place.file),
                line: place.line,
                column: place.column,
                function: text(details.function),
                check: text(place.check),
                identifier: text(details.identifier),
                semantic: text(details.semantic),
                comment: text(details.comment),
                instance: place.instance.map_or("", text),
                macro_operation: place.macro_operation.map_or("", text),
                caller: more.and_then(|it| it.caller.as_ref()),
                caller_position: self.caller_position(place),
                count: details.count,
                hits: details.hits,
                programs: Vec::from_iter(BTreeSet::from_iter(programs)),
                first_time: more.map_or("", |it| &it.first_time),
                last_time: more.map_or("", |it| &it.last_time),
                stack: more.map_or(&[], |it| &it.stack),
            }
        })
    }

    /// Keeps the findings for which `keep` yields true. It yields one answer for each finding, in
    /// order.
    pub fn retain(&mut self, mut keep: impl Iterator<Item = bool>) {
        self.places.retain(|_, _| keep.next().unwrap_or(true));
    }
}
