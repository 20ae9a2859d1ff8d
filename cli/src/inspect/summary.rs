//! What `obcheck inspect` says of one file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use obcheck_abi::inventory::LIBRARY_ENTRY;
use obcheck_abi::{Rules, Semantic};
use serde::Serialize;

use super::semantics::{self, Linked};
use crate::elf::Contents;
use crate::terminal::{BOLD, RED, Safe, counted};

/// A gap names at most this many members of an archive.
const MOST_MEMBERS: usize = 5;

#[derive(Serialize)]
pub struct Summary {
    path: String,
    pub has_checked_code: bool,
    /// The number of translation units that were compiled with obcheck.
    objects: usize,
    checks: Vec<Count>,
    /// The policy of the runtime library, if one is linked.
    library: Option<String>,
    policy: Option<String>,
    defaults: BTreeMap<String, String>,
    build_id: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub gaps: Vec<String>,
}

#[derive(Serialize)]
struct Count {
    check: &'static str,
    semantic: &'static str,
    count: u64,
    /// The semantic after the link, with no variable set.
    outcome: &'static str,
    open_at_run_time: bool,
}

impl Summary {
    pub fn new(path: String, contents: &Contents, required: Option<Rules>) -> Self {
        let (linked, mut counts) = (Linked::of(contents), BTreeMap::<_, u64>::new());
        for (fault, compiled, count) in contents.inventories.iter().flat_map(|it| it.1.entries()) {
            if count > 0 {
                let is_open = linked.is_open_at_run_time(fault, compiled);
                let key = (fault.check(), compiled, linked.outcome(fault, compiled), is_open);
                *counts.entry(key).or_default() += u64::from(count);
            }
        }
        let count = |((check, compiled, outcome, open_at_run_time), count): (
            (_, Semantic, Semantic, _),
            _,
        )| {
            Count {
                check,
                semantic: compiled.name(),
                count,
                outcome: outcome.name(),
                open_at_run_time,
            }
        };
        // Of two defaults for one variable, the first counts.
        let defaults =
            contents.defaults.iter().rev().filter(|(name, _)| name.starts_with("OBCHECK_"));
        Self {
            path,
            has_checked_code: semantics::has_checked_code(contents),
            objects: contents.inventories.len(),
            checks: counts.into_iter().map(count).collect(),
            library: contents.default_of(LIBRARY_ENTRY).map(String::from),
            policy: contents.policy.clone(),
            defaults: defaults.cloned().collect(),
            build_id: contents.build_id.clone(),
            gaps: required.map(|it| describe_gaps(contents, it)).unwrap_or_default(),
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        write!(out, "{BOLD}{}:{BOLD:#} ", Safe(&self.path))?;
        let total = self.checks.iter().filter(|it| it.semantic != Semantic::Ignore.name());
        let total = counted(total.map(|it| it.count).sum(), "check");
        match self.has_checked_code {
            true => writeln!(out, "{total} in {}", counted(self.objects as u64, "object"))?,
            false => writeln!(out, "no checked code")?,
        }
        let width = self.checks.iter().map(|it| it.check.len()).max().unwrap_or(0);
        for Count { check, semantic, count, outcome, open_at_run_time } in &self.checks {
            write!(out, "{count:9}  {check:width$}  {semantic}")?;
            let unless = if *open_at_run_time { " unless OBCHECK_SEMANTIC is set" } else { "" };
            if outcome != semantic {
                write!(out, ", then {outcome}{unless}")?;
            }
            writeln!(out)?;
        }
        if let Some(policy) = &self.policy {
            writeln!(out, "  OBCHECK_POLICY: {}", Safe(policy))?;
        }
        if let Some(library) = &self.library {
            let name = if library.is_empty() { "rt" } else { library };
            writeln!(out, "  runtime library: {}", Safe(name))?;
        }
        for (name, value) in &self.defaults {
            writeln!(out, "  default: {}={}", Safe(name), Safe(value))?;
        }
        self.gaps.iter().try_for_each(|gap| writeln!(out, "  {RED}gap:{RED:#} {}", Safe(gap)))
    }
}

fn describe_gaps(contents: &Contents, required: Rules) -> Vec<String> {
    let objects = |indices: BTreeSet<usize>| {
        let names = indices.iter().map(|&index| &*contents.inventories[index].0);
        let names = Vec::from_iter(names.filter(|name| !name.is_empty()).take(MOST_MEMBERS));
        let all = counted(contents.inventories.len() as u64, "object");
        let such_as = if names.is_empty() { "" } else { ": " };
        format!("{} of {all}{such_as}{}", indices.len(), names.join(", "))
    };
    let describe = |((check, [wanted, compiled, outcome]), indices): (semantics::Gap, _)| {
        let state = match (compiled, outcome) {
            (Semantic::Assume, _) => "is left out".to_owned(),
            (_, Semantic::Deferred) => "is left to the link".to_owned(),
            (Semantic::Deferred, _) => format!("is linked as {}", outcome.name()),
            _ => format!("is compiled as {}", compiled.name()),
        };
        format!("{check} should be {}, but {state} in {}", wanted.name(), objects(indices))
    };
    let older = contents.older_objects.iter().map(|name| {
        format!(
            "{} is from an earlier obcheck, and does not say what it checks",
            if name.is_empty() { "it" } else { name }
        )
    });
    semantics::gaps(contents, required).into_iter().map(describe).chain(older).collect()
}
