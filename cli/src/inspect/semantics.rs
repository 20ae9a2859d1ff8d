//! Works out which semantic each check of a file ends up with, and where that is not as required.

use std::collections::{BTreeMap, BTreeSet};

use obcheck_abi::inventory::{LIBRARY_ENTRY, OTHERWISE_ENTRY};
use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Rules, Semantic};

use crate::elf::Contents;

/// What the link has chosen for deferred checks, as the runtime would with no variable set.
pub struct Linked {
    /// The rules that no variable can change.
    fixed: Rules,
    /// The rules that hold unless `OBCHECK_SEMANTIC` says otherwise. There are none without a runtime.
    usual: Rules,
}

/// For each fault, the first of the policies that says something decides. A bad one is `enforce`.
fn combined<'a>(policies: impl DoubleEndedIterator<Item = &'a str>) -> Rules {
    policies.rev().fold(Rules::NONE, |weaker, policy| {
        let rules = weaker.followed_by(policy.as_bytes(), Stage::LinkOrRun);
        rules.unwrap_or(Rules::NONE.and(Semantic::Enforce, |_| true))
    })
}

fn decision(rules: Rules, fault: Fault) -> Option<Semantic> {
    rules.decisions().find(|it| it.0 == fault).map(|(_, semantic)| fault.effective(semantic))
}

impl Linked {
    pub fn of(contents: &Contents) -> Self {
        let library = contents.default_of(LIBRARY_ENTRY);
        let otherwise = contents.default_of(OTHERWISE_ENTRY).unwrap_or(Semantic::Enforce.name());
        let usual = [contents.default_of("OBCHECK_SEMANTIC"), Some(otherwise)];
        Self {
            fixed: combined([contents.policy.as_deref(), library].into_iter().flatten()),
            usual: combined(usual.into_iter().flatten().filter(|_| library.is_some())),
        }
    }

    pub fn outcome(&self, fault: Fault, compiled: Semantic) -> Semantic {
        let linked = || decision(self.fixed, fault).or_else(|| decision(self.usual, fault));
        if compiled == Semantic::Deferred { linked().unwrap_or(compiled) } else { compiled }
    }

    pub fn is_open_at_run_time(&self, fault: Fault, compiled: Semantic) -> bool {
        compiled == Semantic::Deferred && decision(self.fixed, fault).is_none()
    }
}

/// Whether any of it was compiled with a check switched on.
pub fn has_checked_code(contents: &Contents) -> bool {
    let mut entries = contents.inventories.iter().flat_map(|(_, inventory)| inventory.entries());
    entries.any(|(fault, semantic, count)| {
        !matches!(semantic, Semantic::Ignore | Semantic::Assume)
            && (count > 0 || !fault.is_mandatory())
    })
}

/// A check, the semantic that is required of it, the one that it was compiled with and its outcome.
pub type Gap = (&'static str, [Semantic; 3]);

/// Each gap, with the indices of the inventories that have it.
pub fn gaps(contents: &Contents, required: Rules) -> BTreeMap<Gap, BTreeSet<usize>> {
    let (linked, mut gaps) = (Linked::of(contents), BTreeMap::<_, BTreeSet<_>>::new());
    let required = BTreeMap::from_iter(required.decisions());
    for (index, (_, inventory)) in contents.inventories.iter().enumerate() {
        for (fault, compiled, _) in inventory.entries() {
            let Some(wanted) = required.get(&fault).map(|&it| fault.effective(it)) else {
                continue;
            };
            let outcome = linked.outcome(fault, compiled);
            if wanted != outcome && wanted != compiled {
                gaps.entry((fault.check(), [wanted, compiled, outcome])).or_default().insert(index);
            }
        }
    }
    gaps
}
