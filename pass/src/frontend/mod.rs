//! The Rust half of the Clang plugin: decides which operations need a marker, and numbers them.

pub mod facts;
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
    facts: Facts,
    string_indices: HashMap<Vec<u8>, u32>,
    /// Holds the last text that was lent to C++.
    reply: Vec<u8>,
}

impl Frontend {
    fn new(language: Language) -> Self {
        Self {
            options: PluginOptions::default(),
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
        let is_wanted = |&fault: &Fault| policy.semantic(fault) != Semantic::Assume;
        if !possible_faults(&mark, self.facts.language).iter().any(is_wanted) {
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
        _ if mark.behaviour == Behaviour::Trap => &[Fault::OverflowBehavior],
        Add | Subtract | Multiply | Negate | Absolute | PostIncrement | PostDecrement => {
            let is_defined = !mark.ty.is_signed || language.signed_overflow_wraps;
            // A wrap type also takes out the tests of -ftrapv and UBSan.
            if is_defined && mark.behaviour == Behaviour::None {
                &[]
            } else {
                &[Fault::SignedOverflow]
            }
        }
        Bitwise | Convert => &[],
        Divide | Remainder => &[Fault::DivideByZero, Fault::QuotientOverflow],
        ShiftLeft => &[Fault::ShiftExponent, Fault::ShiftBase],
        ShiftRight => &[Fault::ShiftExponent],
        FloatToInteger => &[Fault::FloatCast, Fault::EnumCast],
        IntegerToEnum => &[Fault::EnumCast],
        Load | Store | Call | MemberCall | BindReference | Access => &[Fault::Null],
    }
}
