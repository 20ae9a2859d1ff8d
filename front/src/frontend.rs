//! The Rust half of the Clang plugin. It decides which operations need a marker, and numbers them.

use std::collections::HashMap;

use obcheck_abi::{Fault, Policy, Rules};

use crate::facts::{Facts, Mark};
use crate::headers::Files;
use crate::operation::Operation;
use crate::options::{PluginOptions, parse_rules};
use crate::source::{NO_RULES, SourceRules};
use crate::{Behaviour, FaultSet, Language, NameId};

pub struct Frontend {
    pub options: PluginOptions,
    pub source: SourceRules,
    pub files: Files,
    /// There is a pragma, an attribute or a type that may ask for any check.
    source_speaks: bool,
    facts: Facts,
    name_ids: HashMap<Vec<u8>, NameId>,
    /// Holds the last text that was lent to C++.
    pub reply: Vec<u8>,
}

impl Frontend {
    pub fn new(language: Language) -> Self {
        Self {
            options: PluginOptions::new(language.stage()),
            source: SourceRules::new(language.stage()),
            files: Files::default(),
            source_speaks: false,
            facts: Facts { language, ..Facts::default() },
            name_ids: HashMap::new(),
            reply: Vec::new(),
        }
    }

    pub fn set_option(&mut self, option: &[u8]) -> Result<(), String> {
        self.options.apply(option)?;
        self.facts.options.push(option.to_vec());
        Ok(())
    }

    /// Takes note of a pragma, an attribute or a type, whose policy may be empty.
    pub fn note_directive(&mut self, policy: &[u8]) -> Result<(), String> {
        self.source_speaks = true;
        parse_rules(Rules::NONE, policy, self.options.stage).map(drop)
    }

    /// Whether the command line asks for anything but `assume`.
    pub fn covers_anything(&self) -> bool {
        FaultSet::all_that(|fault| !fault.is_mandatory()).is_covered_by(&self.options.policy)
    }

    /// False if none of these faults needs a marker anywhere in the file.
    pub fn may_cover(&self, faults: FaultSet) -> bool {
        // An exemption is `ignore`, which replaces a result even under a policy of `assume`.
        let may_differ = self.source_speaks || !self.options.ignore_lists.is_empty();
        !faults.is_empty() && (may_differ || faults.is_covered_by(&self.options.policy))
    }

    pub fn faults_of(&self, operation: &Operation) -> FaultSet {
        operation.faults(self.facts.language)
    }

    /// Returns the number for the operation's marker, or None if the policy there needs none.
    pub fn mark(&mut self, mut mark: Mark) -> Option<u32> {
        self.note_faults(mark.rules, self.faults_of(&mark.what));
        mark.rules = self.with_rules_of_store(&mark);
        if matches!(mark.what, Operation::IntegerOperand(it) if it.behaviour() == Behaviour::Wrap) {
            let defined = FaultSet::all_that(Fault::is_defined_by_wrap);
            mark.rules = self.source.add_exemption(mark.rules, defined);
        }
        self.faults_of(&mark.what).is_covered_by(&self.policy(mark.rules)).then(|| {
            self.facts.marks.push(mark);
            self.facts.marks.len() as u32 - 1
        })
    }

    fn note_faults(&mut self, rules: u32, faults: FaultSet) {
        let (under, index) = (&mut self.facts.faults_under, rules as usize);
        under.resize(under.len().max(index + 1), FaultSet::default());
        under[index] = under[index].union(faults);
    }

    /// A `type:` entry goes by the type of the computation, but by the target's for its store.
    fn with_rules_of_store(&mut self, mark: &Mark) -> u32 {
        let Operation::IntegerOperand(what) = mark.what else { return mark.rules };
        let stored = what.computation().and_then(|it| Some((it.ty, it.store.get()?)));
        let Some((source, store)) = stored else { return mark.rules };
        if [store.rules_of_place, store.rules_of_type] == [mark.rules; 2] {
            return mark.rules;
        }
        let faults = store.type_faults(source);
        let rules = self.source.add_rules(mark.rules, store.rules_of_place, faults);
        let section = store.listed_under(source);
        let semantic = |rules| self.policy(rules).semantic(section);
        match semantic(store.rules_of_type) == semantic(store.rules_of_place) {
            true => rules,
            false => self.source.add_exemption(rules, faults),
        }
    }

    /// The faults of a marked operation for which its policy asks for a check.
    pub fn checked_faults(&self, number: u32) -> FaultSet {
        let checked = |mark: &Mark| self.faults_of(&mark.what).checked_by(&self.policy(mark.rules));
        self.facts.marks.get(number as usize).map(checked).unwrap_or_default()
    }

    fn policy(&self, rules: u32) -> Policy {
        match rules {
            NO_RULES => self.options.policy,
            _ => self.options.policy.with(self.source.get(rules)),
        }
    }

    pub fn intern(&mut self, text: &[u8]) -> NameId {
        if let Some(&known) = self.name_ids.get(text) {
            return known;
        }
        let id = NameId { index: self.facts.names.len() as u32 };
        self.facts.names.push(text.to_vec());
        self.name_ids.insert(text.to_vec(), id);
        id
    }

    pub fn serialise(&mut self) -> Vec<u8> {
        self.facts.rules = self.source.stored();
        self.facts.system_paths = self.files.system_paths();
        self.keep_only_needed_macro_operations();
        self.facts.serialise()
    }

    /// An operation of a macro needs a name only if another at its place can have the same fault.
    fn keep_only_needed_macro_operations(&mut self) {
        let none = self.intern(b"");
        let place = |mark: &Mark| (mark.file.index, mark.line, mark.column);
        let mut faults_at = HashMap::<_, HashMap<u32, FaultSet>>::new();
        for mark in self.facts.marks.iter().filter(|it| it.context.macro_operation != none) {
            let operations = faults_at.entry(place(mark)).or_default();
            let faults = operations.entry(mark.context.macro_operation.index).or_default();
            *faults = faults.union(self.faults_of(&mark.what));
        }
        let language = self.facts.language;
        for mark in self.facts.marks.iter_mut().filter(|it| it.context.macro_operation != none) {
            let (name, faults) = (mark.context.macro_operation.index, mark.what.faults(language));
            let is_rival = |(&other, its): (&u32, &FaultSet)| other != name && its.overlaps(faults);
            if !faults_at[&place(mark)].iter().any(is_rival) {
                mark.context.macro_operation = none;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::operation::{Computation, OnInteger, Operator};
    use crate::{Integer, Maybe};

    fn with_policy(policy: &str) -> Frontend {
        let mut frontend = Frontend::new(Language::default());
        frontend.set_option(format!("semantic={policy}").as_bytes()).unwrap();
        frontend
    }

    /// Whether a signed sum is checked, or None if it gets no marker at all.
    fn checks_sum(frontend: &mut Frontend, rules: u32, overflow: Behaviour) -> Option<bool> {
        let ty = Integer { bits: 32, is_signed: true };
        let sum = Computation {
            ty,
            overflow,
            is_meant: false,
            left_is_signed_atomic: false,
            store: Maybe::None,
        };
        let what = Operation::IntegerOperand(OnInteger::Arithmetic(Operator::Add, sum));
        let mark = Mark::named(what, rules, frontend.intern(b""));
        frontend.mark(mark).map(|number| !frontend.checked_faults(number).is_empty())
    }

    #[test]
    fn only_assume_needs_no_marker() {
        let under = |policy| checks_sum(&mut with_policy(policy), NO_RULES, Behaviour::None);
        assert_eq!(
            [under("assume"), under("ignore"), under("enforce")],
            [None, Some(false), Some(true)]
        );
    }

    #[test]
    fn the_source_outranks_the_command_line() {
        let mut frontend = with_policy("assume");
        assert!(!frontend.may_cover(FaultSet::of(Fault::SignedOverflow)));
        frontend.note_directive(b"core=observe").unwrap();
        assert!(frontend.may_cover(FaultSet::of(Fault::SignedOverflow)));
        let rules = frontend.source.add_policy(NO_RULES, b"core=observe");
        assert_eq!(checks_sum(&mut frontend, rules, Behaviour::None), Some(true));
    }

    #[test]
    fn a_type_outranks_the_source() {
        let mut frontend = with_policy("observe");
        let [on, off] =
            [&b"enforce"[..], b"assume"].map(|it| frontend.source.add_policy(NO_RULES, it));
        assert_eq!(checks_sum(&mut frontend, on, Behaviour::Wrap), Some(false));
        assert_eq!(checks_sum(&mut frontend, off, Behaviour::Trap), Some(true));
    }
}
