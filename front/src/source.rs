//! Adds up what pragmas, attributes and ignore lists say about a place, and numbers the results.

use std::collections::HashMap;

use obcheck_abi::policy::Stage;
use obcheck_abi::{Rules, Semantic};

use crate::FaultSet;
use crate::facts::StoredRules;
use crate::options::parse_rules;

/// The number of the rules that say nothing.
pub const NO_RULES: u32 = 0;

/// Each `add_` method returns the number of `outer` with more rules, which outrank its own.
pub struct SourceRules {
    stage: Stage,
    all: Vec<Rules>,
    numbers: HashMap<Rules, u32>,
    /// The results of `add_policy`, which is asked again at each operation in a pragma's scope.
    parsed: HashMap<(u32, Vec<u8>), u32>,
}

impl SourceRules {
    pub fn new(stage: Stage) -> Self {
        let numbers = [(Rules::NONE, NO_RULES)].into();
        Self { stage, all: vec![Rules::NONE], numbers, parsed: HashMap::new() }
    }

    pub fn get(&self, number: u32) -> Rules {
        self.all[number as usize]
    }

    /// A bad policy adds nothing. It has been reported where it stands.
    pub fn add_policy(&mut self, outer: u32, text: &[u8]) -> u32 {
        let key = (outer, text.to_vec());
        if let Some(&number) = self.parsed.get(&key) {
            return number;
        }
        let rules = parse_rules(self.get(outer), text, self.stage);
        let number = rules.map_or(outer, |rules| self.number(rules));
        self.parsed.insert(key, number);
        number
    }

    pub fn add_exemption(&mut self, outer: u32, exempt: FaultSet) -> u32 {
        self.number(self.get(outer).and(Semantic::Ignore, |fault| exempt.contains(fault)))
    }

    /// For these faults alone, the rules `inner` take the place of `outer`.
    pub fn add_rules(&mut self, outer: u32, inner: u32, faults: FaultSet) -> u32 {
        let kept = self.get(outer).decisions().filter(|&(fault, _)| !faults.contains(fault));
        let taken = self.get(inner).decisions().filter(|&(fault, _)| faults.contains(fault));
        let add = |rules: Rules, (fault, semantic)| rules.and(semantic, |it| it == fault);
        self.number(kept.chain(taken).fold(Rules::NONE, add))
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

#[cfg(test)]
mod tests {
    use obcheck_abi::{Fault, Policy};

    use super::*;

    #[test]
    fn an_inner_rule_outranks_an_outer_one_only_where_it_speaks() {
        let mut source = SourceRules::new(Stage::Compile);
        let listed = source.add_exemption(NO_RULES, FaultSet::of(Fault::Null).and(Fault::Bool));
        let inner = source.add_policy(listed, b"null=enforce");
        let policy = Policy::initial(Stage::Compile).with(source.get(inner));
        let semantics = [Fault::Null, Fault::Bool, Fault::Enum].map(|it| policy.semantic(it));
        assert_eq!(semantics, [Semantic::Enforce, Semantic::Ignore, Semantic::Deferred]);
    }

    #[test]
    fn equal_rules_share_a_number_and_bad_ones_add_nothing() {
        let mut source = SourceRules::new(Stage::Compile);
        let exempt = source.add_exemption(NO_RULES, FaultSet::of(Fault::Null));
        assert_eq!(source.add_policy(NO_RULES, b"null=ignore"), exempt);
        assert_eq!(source.add_policy(exempt, b"enforce,nul=observe"), exempt);
    }
}
