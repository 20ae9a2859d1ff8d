//! Numbers the sets of rules that pragmas, attributes and ignore lists add up to.

use std::collections::HashMap;

use obcheck_abi::policy::Stage;
use obcheck_abi::{Fault, Rules, Semantic};

use super::facts::StoredRules;
use crate::options::parse_rules;

/// A bit for each fault.
pub type FaultSet = u128;
const _: () = assert!(Fault::COUNT <= FaultSet::BITS as usize);

pub fn fault_set(contains: impl Fn(Fault) -> bool) -> FaultSet {
    Fault::ALL.iter().filter(|&&fault| contains(fault)).map(|&fault| 1 << fault as u8).sum()
}

/// Number zero says nothing.
pub struct SourceRules {
    all: Vec<Rules>,
    numbers: HashMap<Rules, u32>,
    /// A pragma is asked for again at each operation in its scope.
    parsed: HashMap<(u32, Vec<u8>), u32>,
}

impl SourceRules {
    pub fn new() -> Self {
        Self { all: vec![Rules::NONE], numbers: [(Rules::NONE, 0)].into(), parsed: HashMap::new() }
    }

    pub fn get(&self, number: u32) -> Rules {
        self.all[number as usize]
    }

    /// A bad policy says nothing here. It was reported where it stands.
    pub fn add_policy(&mut self, outer: u32, text: &[u8], stage: Stage) -> u32 {
        let key = (outer, text.to_vec());
        if let Some(&number) = self.parsed.get(&key) {
            return number;
        }
        let number =
            parse_rules(self.get(outer), text, stage).map_or(outer, |rules| self.number(rules));
        self.parsed.insert(key, number);
        number
    }

    pub fn add_exemption(&mut self, outer: u32, exempt: FaultSet) -> u32 {
        self.number(self.get(outer).and(Semantic::Ignore, |fault| exempt >> fault as u8 & 1 != 0))
    }

    pub fn stored(&self) -> Vec<StoredRules> {
        self.all.iter().copied().map(StoredRules::new).collect()
    }

    fn number(&mut self, rules: Rules) -> u32 {
        *self.numbers.entry(rules).or_insert_with(|| {
            self.all.push(rules);
            self.all.len() as u32 - 1
        })
    }
}
