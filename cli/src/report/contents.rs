//! What a report has to show, in whichever format.

use std::collections::BTreeMap;

use super::baseline::Comparison;
use super::findings::{Finding, Findings};
use super::source::Sources;
use crate::terminal::counted;

pub struct Report {
    pub findings: Findings,
    pub sources: Sources,
    /// It is there if a baseline was given.
    pub comparison: Option<Comparison>,
}

impl Report {
    /// The number of findings for each value of a field, the largest first.
    pub fn count_by<'a, Values: IntoIterator<Item = &'a str>>(
        &'a self,
        field: impl Fn(Finding<'a>) -> Values,
    ) -> Vec<(&'a str, u64)> {
        let mut counts = BTreeMap::new();
        self.findings.iter().flat_map(field).for_each(|it| *counts.entry(it).or_default() += 1);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }

    pub fn summary(&self) -> String {
        let noun = if self.comparison.is_some() { "new finding" } else { "finding" };
        let mut summary = counted(self.findings.len() as u64, noun);
        if let files @ 1.. = self.count_by(|finding| [finding.own_position().file]).len() {
            summary += &format!(" in {}", counted(files as u64, "file"));
        }
        if let Some(Comparison { known, .. }) = self.comparison {
            summary += &format!("; {known} known from the baseline");
        }
        summary
    }
}
