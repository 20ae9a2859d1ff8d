//! The Rust half of the Clang plugin: decides which operations need a marker, and numbers them.

pub mod facts;
pub mod faults;
mod ffi;
mod source;

use std::collections::HashMap;

use obcheck_abi::{Fault, Semantic};

use crate::options::PluginOptions;
use facts::{Behaviour, Facts, Language, Mark, Operator};
use source::SourceRules;

pub struct Frontend {
    options: PluginOptions,
    source: SourceRules,
    /// There is a pragma, an attribute or a type that may ask for any check.
    source_speaks: bool,
    facts: Facts,
    string_indices: HashMap<Vec<u8>, u32>,
    /// Holds the last text that was lent to C++.
    reply: Vec<u8>,
}

impl Frontend {
    fn new(language: Language) -> Self {
        Self {
            options: PluginOptions::new(language.stage()),
            source_speaks: false,
            source: SourceRules::new(),
            facts: Facts::new(language),
            string_indices: HashMap::new(),
            reply: Vec::new(),
        }
    }

    fn set_option(&mut self, option: &[u8]) -> Result<(), String> {
        self.options.apply(option)?;
        self.facts.options.push(option.to_vec());
        Ok(())
    }

    fn checks_anything(&self) -> bool {
        let is_off = |&fault: &Fault| {
            fault.is_mandatory() || self.options.policy.semantic(fault) == Semantic::Assume
        };
        !Fault::ALL.iter().all(is_off)
    }

    fn may_want(&self, operator: Operator) -> bool {
        let is_wanted = |&fault: &Fault| self.options.policy.semantic(fault) != Semantic::Assume;
        // An exemption is `ignore`, which replaces a result even under a policy of `assume`.
        self.source_speaks
            || !self.options.ignore_lists.is_empty()
            || faults::of(operator).iter().any(is_wanted)
    }

    fn mark(&mut self, mark: &Mark<&[u8]>) -> Option<u32> {
        let mut mark = *mark;
        if mark.behaviour == Behaviour::Wrap {
            mark.rules =
                self.source.add_exemption(mark.rules, source::fault_set(Fault::is_defined_by_wrap));
        }
        let policy = match mark.rules {
            0 => self.options.policy,
            number => self.options.policy.with(self.source.get(number)),
        };
        let is_wanted = |fault| policy.semantic(fault) != Semantic::Assume;
        if !faults::possible(&mark, self.facts.language).any(is_wanted) {
            return None;
        }
        let mark = mark.map_text(|text| self.intern(text));
        self.facts.marks.push(mark);
        Some(self.facts.marks.len() as u32 - 1)
    }

    fn intern(&mut self, text: &[u8]) -> u32 {
        if let Some(&index) = self.string_indices.get(text) {
            return index;
        }
        let index = self.facts.strings.len() as u32;
        self.facts.strings.push(text.to_vec());
        self.string_indices.insert(text.to_vec(), index);
        index
    }
}
