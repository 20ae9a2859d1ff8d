//! `obcheck checks` and `obcheck explain`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use obcheck_abi::check::{Check, Enabled, Group};
use obcheck_abi::p3100::{self, Category};
use obcheck_abi::{Fault, policy};
use textwrap::{Options, WordSplitter};

use crate::terminal::BOLD;

/// The column at which an explanation's prose is broken, not counting its indentation.
const WIDTH: usize = 96;

/// Gives nothing for an unknown name, which a log from a later release may contain.
pub fn check_named(name: &str) -> Option<&'static Check> {
    obcheck_abi::checks().find(|check| check.name == name)
}

fn row(fault: Fault) -> [String; 5] {
    let groups: Vec<_> = fault.groups().iter().map(|group| group.name()).collect();
    let default = match fault.default() {
        Enabled::On | Enabled::Always => "on",
        Enabled::OnRequest | Enabled::UnderFiniteMath => "on request",
        Enabled::WithSanitizer => "with its sanitizer",
    };
    [fault.check(), fault.identifier(), fault.category().name(), &groups.join(","), default]
        .map(|cell| if cell.is_empty() { "-" } else { cell }.to_owned())
}

fn write_rows(out: &mut dyn Write, faults: &[Fault]) -> io::Result<()> {
    let heading = ["CHECK", "IDENTIFIER", "CATEGORY", "GROUPS", "DEFAULT"].map(String::from);
    let mut rows = vec![heading];
    // Faults that differ only in their names in UBSan share a row.
    for next in faults.iter().copied().map(row) {
        if !rows.contains(&next) {
            rows.push(next);
        }
    }
    let width = |at: usize| rows.iter().map(|row| row[at].len()).max().unwrap_or(0);
    let [a, b, c, d] = [0, 1, 2, 3].map(width);
    for [check, identifier, category, groups, default] in &rows {
        write!(out, "{BOLD}{check:a$}{BOLD:#}  ")?;
        writeln!(out, "{identifier:b$}  {category:c$}  {groups:d$}  {default}")?;
    }
    Ok(())
}

pub fn write_table(out: &mut dyn Write) -> io::Result<()> {
    write_rows(out, Fault::ALL)
}

/// What a name in a policy stands for.
pub enum Subject {
    /// A check, or a P3100 identifier that some check reports.
    Checked(Vec<Fault>),
    /// A group or a category.
    Set(Vec<Fault>),
    /// A P3100 identifier that no check reports.
    Unchecked(&'static str, Category),
    /// A category that has no check.
    Empty(&'static str),
}

pub fn look_up(given: &str) -> Result<Subject> {
    // A report puts brackets or braces round a name, and people copy them along with it.
    let word = given.trim().trim_matches(['[', ']', '{', '}']).to_lowercase().replace('_', "-");
    let sets = || {
        let groups = Group::ALL.iter().map(|group| group.name());
        groups.chain(Category::ALL.iter().map(|category| category.name()))
    };
    let those =
        |has: &dyn Fn(Fault) -> bool| Fault::ALL.iter().copied().filter(|&f| has(f)).collect();

    let named: Vec<_> = those(&|fault| [fault.check(), fault.identifier()].contains(&&*word));
    if !named.is_empty() && !word.is_empty() {
        return Ok(Subject::Checked(named));
    }
    if let Some((identifier, category)) = p3100::cases().find(|&(name, _)| name == word) {
        return Ok(Subject::Unchecked(identifier, category));
    }
    if let Some(set) = sets().find(|&name| name == word) {
        let members: Vec<_> = those(&|fault| {
            fault.category().name() == set || fault.groups().iter().any(|group| group.name() == set)
        });
        return Ok(if members.is_empty() { Subject::Empty(set) } else { Subject::Set(members) });
    }
    let checks = Fault::ALL.iter().map(|fault| fault.check());
    let names = checks.chain(sets()).chain(p3100::cases().map(|(name, _)| name));
    let nearest = policy::nearest(word.as_bytes(), names);
    bail!("unknown check or identifier '{given}'; did you mean '{nearest}'?")
}

impl Subject {
    pub fn explain(&self, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Set(faults) => write_rows(out, faults),
            Self::Empty(name) => writeln!(out, "obcheck has no check in the category {name}."),
            Self::Unchecked(identifier, category) => writeln!(
                out,
                "{BOLD}{identifier}{BOLD:#} is a case of P3100 in the category {}. It is not checked.",
                category.name()
            ),
            Self::Checked(faults) => {
                write_rows(out, faults)?;
                let mut checks: Vec<_> = faults.iter().map(|fault| fault.check_row()).collect();
                checks.sort_unstable_by_key(|check| check.name);
                checks.dedup_by_key(|check| check.name);
                checks.into_iter().try_for_each(|check| write_explanation(out, check))
            }
        }
    }
}

fn write_explanation(out: &mut dyn Write, check: &Check) -> io::Result<()> {
    let Check { name, summary, example, fix, .. } = check;
    writeln!(out, "\n{BOLD}{name}:{BOLD:#} {summary}")?;
    let build = [&[example.language.name()], example.flags].concat().join(" ");
    write_section(out, &format!("Example ({build})"), &textwrap::dedent(example.source))?;
    // A flag such as -Werror=return-type must not be broken at a hyphen.
    let wrapping = Options::new(WIDTH).word_splitter(WordSplitter::NoHyphenation);
    write_section(out, "Usual fix", &textwrap::fill(fix, wrapping))
}

fn write_section(out: &mut dyn Write, title: &str, text: &str) -> io::Result<()> {
    writeln!(out, "\n{BOLD}{title}:{BOLD:#}")?;
    text.trim().lines().try_for_each(|line| writeln!(out, "    {line}"))
}

#[test]
fn every_identifier_is_known() {
    for (identifier, _) in p3100::cases() {
        let has_check = Fault::ALL.iter().any(|fault| fault.identifier() == identifier);
        assert_eq!(matches!(look_up(identifier).unwrap(), Subject::Checked(_)), has_check);
    }
}
