//! The Rust half of the Clang plugin: decides which operations need a marker, and numbers them.

pub mod facts;
mod ffi;

use std::collections::HashMap;

use obcheck_abi::{Fault, Policy, Semantic};

use crate::options;
use facts::{Facts, Language, Mark, Operator};

pub struct Frontend {
    policy: Policy,
    facts: Facts,
    string_indices: HashMap<Vec<u8>, u32>,
    /// Holds the last text that was lent to C++.
    reply: Vec<u8>,
}

impl Frontend {
    fn new(language: Language) -> Self {
        Self {
            policy: Policy::default(),
            facts: Facts::new(language),
            string_indices: HashMap::new(),
            reply: Vec::new(),
        }
    }

    fn set_option(&mut self, option: &[u8]) -> Result<(), String> {
        self.policy = options::apply_plugin_option(self.policy, option)?;
        self.facts.options.push(option.to_vec());
        Ok(())
    }

    fn checks_anything(&self) -> bool {
        self.policy != Policy::uniform(Semantic::Assume)
    }

    fn mark(&mut self, mark: &Mark<&[u8]>) -> Option<u32> {
        let is_wanted = |&fault: &Fault| self.policy.semantic(fault) != Semantic::Assume;
        if !possible_faults(mark, self.facts.language).iter().any(is_wanted) {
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

/// The faults that an operation can have in this language.
fn possible_faults<Text>(mark: &Mark<Text>, language: Language) -> &'static [Fault] {
    use Operator::*;
    match mark.operator {
        Add | Subtract | Multiply | Negate | Absolute | PostIncrement | PostDecrement => {
            let is_defined = !mark.ty.is_signed || language.signed_overflow_wraps;
            if is_defined { &[] } else { &[Fault::SignedOverflow] }
        }
        Divide | Remainder => &[Fault::DivideByZero, Fault::QuotientOverflow],
        ShiftLeft => &[Fault::ShiftExponent, Fault::ShiftBase],
        ShiftRight => &[Fault::ShiftExponent],
        FloatToInteger => &[Fault::FloatCast, Fault::EnumCast],
        IntegerToEnum => &[Fault::EnumCast],
        Load | Store | Call | MemberCall | BindReference | Access => &[Fault::Null],
    }
}
