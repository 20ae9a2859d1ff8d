//! `obcheck checks` and `obcheck explain`.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::LazyLock;

use anyhow::{Result, bail};
use obcheck_abi::check::Group;
use obcheck_abi::p3100::{self, Category};
use obcheck_abi::{Fault, policy};
use serde::Deserialize;

use crate::terminal::BOLD;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Explanation {
    pub summary: String,
    language: String,
    #[serde(default)]
    flags: Vec<String>,
    example: String,
    pub fix: String,
}

static EXPLANATIONS: LazyLock<HashMap<String, Explanation>> = LazyLock::new(|| {
    toml::from_str(include_str!("../explanations.toml")).expect("a test has read the same file")
});

/// A log from a later release may name a check that has none.
pub fn explanation(check: &str) -> Option<&'static Explanation> {
    EXPLANATIONS.get(check)
}

fn row(fault: Fault) -> [String; 5] {
    let groups: Vec<_> = fault.groups().iter().map(|group| group.name()).collect();
    let default = match fault {
        _ if fault.is_bridged() => "with its sanitizer",
        _ if fault.is_on_request(false) => "on request",
        _ => "on",
    };
    [fault.check(), fault.identifier(), fault.category().name(), &groups.join(","), default]
        .map(|cell| if cell.is_empty() { "-" } else { cell }.to_owned())
}

fn write_rows(out: &mut dyn Write, faults: &[Fault]) -> io::Result<()> {
    let heading = ["CHECK", "IDENTIFIER", "CATEGORY", "GROUPS", "DEFAULT"].map(String::from);
    let rows: Vec<_> = [heading].into_iter().chain(faults.iter().copied().map(row)).collect();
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
    Checked(Vec<Fault>),
    Set(Vec<Fault>),
    Unchecked(&'static str, Category),
    Empty(&'static str),
}

pub fn look_up(given: &str) -> Result<Subject> {
    // Reports put these round a name, and they get copied with it.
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
                let mut checks: Vec<_> = faults.iter().map(|fault| fault.check()).collect();
                checks.sort_unstable();
                checks.dedup();
                checks.into_iter().try_for_each(|check| write_explanation(out, check))
            }
        }
    }
}

fn write_explanation(out: &mut dyn Write, check: &str) -> io::Result<()> {
    let Explanation { summary, language, flags, example, fix } = &EXPLANATIONS[check];
    writeln!(out, "\n{BOLD}{check}:{BOLD:#} {summary}")?;
    let build = [&[language.to_uppercase()], &flags[..]].concat().join(" ");
    for (title, text) in [(&*format!("Example ({build})"), example), ("Usual fix", fix)] {
        writeln!(out, "\n{BOLD}{title}:{BOLD:#}")?;
        text.lines().try_for_each(|line| writeln!(out, "    {line}"))?;
    }
    Ok(())
}

#[test]
fn exactly_the_checks_are_explained() {
    use std::collections::BTreeSet;

    let checks: BTreeSet<_> = Fault::ALL.iter().map(|fault| fault.check()).collect();
    assert_eq!(checks, EXPLANATIONS.keys().map(String::as_str).collect());
}

#[test]
fn every_identifier_is_known() {
    for (identifier, _) in p3100::cases() {
        let has_check = Fault::ALL.iter().any(|fault| fault.identifier() == identifier);
        assert_eq!(matches!(look_up(identifier).unwrap(), Subject::Checked(_)), has_check);
    }
}
