//! What a report has to show, in whichever format.

use std::collections::BTreeMap;

use super::findings::{Finding, Findings};
use super::source::Sources;
use crate::terminal::counted;

pub struct Report {
    pub findings: Findings,
    pub sources: Sources,
    /// How many findings the baseline took out, if there is one.
    pub known: Option<usize>,
}

impl Report {
    /// The number of findings for each value of a field, the largest first.
    pub fn count_by<'a>(&'a self, field: fn(Finding<'a>) -> &'a str) -> Vec<(&'a str, u64)> {
        let mut counts = BTreeMap::new();
        self.findings.iter().for_each(|finding| *counts.entry(field(finding)).or_default() += 1);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts
    }

    pub fn summary(&self) -> String {
        let noun = if self.known.is_some() { "new finding" } else { "finding" };
        let mut summary = counted(self.findings.len() as u64, noun);
        if let files @ 1.. = self.count_by(|finding| finding.file).len() {
            summary += &format!(" in {}", counted(files as u64, "file"));
        }
        summary
            + &self.known.map(|it| format!("; {it} known from the baseline")).unwrap_or_default()
    }
}
