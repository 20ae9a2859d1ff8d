//! Chooses the semantics of deferred checks.

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU8};

use obcheck_abi::policy::{BadWord, Stage, parse_rules};
use obcheck_abi::{Fault, Semantic};

use crate::stderr;
use crate::text::Text;

/// A policy's text, and what an error message calls it.
struct Source<'a> {
    name: &'static str,
    rules: &'a [u8],
    has_default: bool,
}

/// The program's policy. Threads that race to choose it compute the same semantics, so no lock is
/// needed.
pub struct Chosen {
    semantics: [AtomicU8; Fault::COUNT],
    has_complained: AtomicBool,
}

impl Chosen {
    pub const fn new() -> Self {
        Self {
            semantics: [const { AtomicU8::new(Semantic::Deferred as u8) }; _],
            has_complained: AtomicBool::new(false),
        }
    }

    pub fn semantic(&self, fault: Fault) -> Option<Semantic> {
        Semantic::from_number(self.semantics[fault as usize].load(Relaxed))
            .filter(|&semantic| semantic != Semantic::Deferred)
    }

    pub fn start(&self) -> Choice<'_> {
        Choice { chosen: self, decided: [None; _], is_closed: false }
    }
}

/// A policy in the making. For each fault, the first source that says something decides.
pub struct Choice<'a> {
    chosen: &'a Chosen,
    is_closed: bool,
    decided: [Option<Semantic>; Fault::COUNT],
}

impl Choice<'_> {
    /// A bad source counts as enforce, unless the next one is its default. A source with nothing left
    /// to decide is not read.
    #[inline(never)]
    pub fn add(&mut self, name: &'static str, rules: &[u8], has_default: bool) {
        let source = Source { name, rules, has_default };
        if let Err(bad) = &self.try_to_add(&source)
            && !self.chosen.has_complained.swap(true, Relaxed)
        {
            stderr::line(&|text| complain(text, &source, bad));
        }
    }

    fn try_to_add<'s>(&mut self, source: &Source<'s>) -> Result<(), BadWord<'s>> {
        if self.is_closed || !self.decided.contains(&None) {
            return Ok(());
        }
        let mut next = self.decided;
        let decide = |fault, semantic| {
            next[fault as usize] = self.decided[fault as usize].or(Some(semantic));
        };
        parse_rules(source.rules, Stage::LinkOrRun, decide)
            .inspect(|()| self.decided = next)
            .inspect_err(|_| self.is_closed = !source.has_default)
    }

    pub fn finish(&self) {
        for &fault in Fault::ALL {
            let semantic = self.decided[fault as usize].unwrap_or(Semantic::Enforce);
            self.chosen.semantics[fault as usize].store(fault.effective(semantic) as u8, Relaxed);
        }
    }
}

fn complain(text: &mut Text, source: &Source, bad: &BadWord) {
    let verdict = if source.has_default { " is ignored" } else { " counts as 'enforce'" };
    text.str("obcheck: ").str(source.name).str(verdict).str(": unknown ").str(bad.role());
    text.byte(b' ').quoted(bad.word).str("; did you mean '");
    if bad.is_bare_selector() {
        text.escaped(bad.word).str("=enforce");
    } else {
        text.str(bad.suggestion_among_checked());
    }
    text.str("'?");
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::written;
    use Semantic::*;

    /// The semantics of null, shift-base and integer-divide-by-zero, and any complaint.
    fn outcome(first: &str, second: &str) -> ([Semantic; 3], String) {
        let (chosen, mut complaint) = (Chosen::new(), String::new());
        let mut choice = chosen.start();
        for (name, rules) in [("FIRST", first), ("SECOND", second)] {
            let source = Source { name, rules: rules.as_bytes(), has_default: false };
            if let Err(bad) = choice.try_to_add(&source) {
                complaint = written(|text| complain(text, &source, &bad));
            }
        }
        choice.finish();
        let faults = [Fault::Null, Fault::ShiftBase, Fault::DivideByZero];
        (faults.map(|fault| chosen.semantic(fault).unwrap()), complaint)
    }

    #[test]
    fn the_first_source_that_speaks_decides() {
        assert_eq!(outcome("", "").0, [Enforce; 3]);
        assert_eq!(outcome("null=ignore", "observe").0, [Ignore, Observe, Observe]);
        assert_eq!(outcome("null=assume", "shift=observe").0, [Assume, Observe, Enforce]);
    }

    #[test]
    fn a_bad_source_counts_as_enforce_in_its_own_place() {
        assert_eq!(outcome("ignore,nul=ignore", "ignore").0, [Enforce; 3]);
        assert_eq!(outcome("null=observe", "ignor").0, [Observe, Enforce, Enforce]);
        assert_eq!(outcome("observe", "ignor"), ([Observe; 3], String::new()));
    }

    #[test]
    fn a_complaint_quotes_the_word_and_suggests_a_name() {
        for (rules, ending) in [
            ("obs\x01rve", r"semantic 'obs\x01rve'; did you mean 'observe'?"),
            ("nul=ignore", "selector 'nul'; did you mean 'null'?"),
            ("shift", "semantic 'shift'; did you mean 'shift=enforce'?"),
        ] {
            let expected = format!("obcheck: SECOND counts as 'enforce': unknown {ending}");
            assert_eq!(outcome("", rules).1, expected);
        }
    }

    #[test]
    fn a_choice_is_remembered() {
        let chosen = Chosen::new();
        assert_eq!(chosen.semantic(Fault::Null), None);
        let mut choice = chosen.start();
        choice.add("", b"null=observe", false);
        choice.finish();
        assert!(Fault::ALL.iter().all(|&fault| chosen.semantic(fault).is_some()));
        assert_eq!(chosen.semantic(Fault::Null), Some(Observe));
    }
}
