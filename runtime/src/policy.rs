//! Chooses the semantics of deferred checks.

use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicU8};

use obcheck_abi::policy::{BadWord, Stage, parse_rules};
use obcheck_abi::{Fault, Semantic};

use crate::stderr;
use crate::text::Text;

/// A policy's text, and what an error message calls it.
pub struct Source<'a> {
    pub name: &'static str,
    pub rules: &'a [u8],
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

    pub fn choose(&self, sources: &[Source]) {
        let semantics = resolve(sources, |source, bad| {
            if !self.has_complained.swap(true, Relaxed) {
                stderr::line(&|text| complain(text, source, bad));
            }
        });
        for &fault in Fault::ALL {
            let semantic = semantics[fault as usize].unwrap_or(Semantic::Enforce);
            self.semantics[fault as usize].store(fault.effective(semantic) as u8, Relaxed);
        }
    }
}

/// For each fault, the first source that says something decides. A bad source leaves the rest
/// undecided, and a source with nothing left to decide is not read.
fn resolve(
    sources: &[Source],
    on_error: impl FnOnce(&Source, &BadWord),
) -> [Option<Semantic>; Fault::COUNT] {
    let mut decided = [None; Fault::COUNT];
    for source in sources {
        if !decided.contains(&None) {
            break;
        }
        let mut next = decided;
        let decide = |fault, semantic| {
            next[fault as usize] = decided[fault as usize].or(Some(semantic));
        };
        if let Err(bad) = &parse_rules(source.rules, Stage::LinkOrRun, decide) {
            on_error(source, bad);
            break;
        }
        decided = next;
    }
    decided
}

fn complain(text: &mut Text, source: &Source, bad: &BadWord) {
    text.str("obcheck: ").str(source.name).str(" counts as 'enforce': unknown ").str(bad.role());
    text.str(" ").quoted(bad.word).str("; did you mean '");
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
        let sources = [("FIRST", first), ("SECOND", second)]
            .map(|(name, rules)| Source { name, rules: rules.as_bytes() });
        let mut complaint = String::new();
        let policy =
            resolve(&sources, |source, bad| complaint = written(|t| complain(t, source, bad)));
        let faults = [Fault::Null, Fault::ShiftBase, Fault::DivideByZero];
        (faults.map(|fault| policy[fault as usize].unwrap_or(Enforce)), complaint)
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
        chosen.choose(&[Source { name: "", rules: b"null=observe" }]);
        assert!(Fault::ALL.iter().all(|&fault| chosen.semantic(fault).is_some()));
        assert_eq!(chosen.semantic(Fault::Null), Some(Observe));
    }
}
