//! What is known about null pointers.
//!
//! A fact comes from a branch, from a check that cannot go on after failing, or from an access that
//! would have ended the unoptimised program. LLVM's own reasoning will not do: it takes any access
//! and many calls for proof, and the next use is a violation of its own.

use std::collections::{HashMap, HashSet};

use super::addresses::Floors;
use super::dominators::Scoped;
use crate::assertion::Assertion;
use crate::llvm::{Block, IntPredicate, Unit, Value};
use crate::null_access;
use crate::semantics::Failure;

pub(super) struct NullFacts {
    unit: Unit,
    null_is_valid: bool,
    not_null: Scoped<Value>,
    pub floors: Floors,
    /// For each phi, the incoming pointers that are not known on their edge.
    unproved_incoming: HashMap<Value, Vec<Value>>,
    /// For each block, the phis of its successors that are pointers, with what they take from it.
    phi_inputs_from: HashMap<Block, Vec<(Value, Value)>>,
}

impl NullFacts {
    pub fn new(unit: Unit, is_verified: bool) -> Self {
        let mut phi_inputs_from: HashMap<Block, Vec<_>> = HashMap::new();
        for phi in unit.blocks().flat_map(Block::phis).filter(|phi| phi.ty().is_plain_pointer()) {
            phi.incoming()
                .for_each(|(it, from)| phi_inputs_from.entry(from).or_default().push((phi, it)));
        }
        Self {
            unit,
            null_is_valid: null_access::is_valid(unit),
            not_null: Scoped::default(),
            floors: Floors::new(unit, is_verified),
            unproved_incoming: HashMap::new(),
            phi_inputs_from,
        }
    }

    pub fn enter(&mut self, block: Block) {
        self.not_null.open();
        self.floors.open();
        if let Some(from) = block.only_predecessor() {
            tested_on_edge(from, block).into_iter().for_each(|pointer| self.learn(pointer));
        }
    }

    pub fn leave(&mut self) {
        self.not_null.close();
        self.floors.close();
    }

    pub fn learn(&mut self, pointer: Value) {
        self.not_null.insert(pointer, ());
    }

    pub fn is_not_null(&self, pointer: Value) -> bool {
        let is_known = |it| self.not_null.contains(&it) || self.floors.of(it).is_some();
        let base = self.base(pointer);
        is_known(pointer) || (base != pointer && is_known(base)) || self.unit.is_never_null(pointer)
    }

    /// Lemma: across an `inbounds` offset, both ends are null or neither is. The flag is there only
    /// if the offset's own check has shown that, or if the program is undefined without it.
    fn base(&self, pointer: Value) -> Value {
        if self.null_is_valid { pointer } else { pointer.without_offsets() }
    }

    /// In a loop, makes a null check test the base of its pointer, because the base may be
    /// invariant and the access can add the offset by itself. Outside loops, and for a trap, it is
    /// worth more that the access is sure to fault. Returns whether the check changed.
    pub fn test_base_instead(&self, check: Assertion) -> bool {
        let (pointer, base) = (check.operand(0), self.base(check.operand(0)));
        let changes = base != pointer
            && check.site.failure != Failure::Traps
            && !self.is_not_null(pointer)
            && self.unit.loop_of(check.call.block()).is_some();
        if changes {
            check.set_operand(0, base);
        }
        changes
    }

    pub fn reach_end_of(&mut self, block: Block) {
        for (phi, incoming) in self.phi_inputs_from.remove(&block).into_iter().flatten() {
            let is_known = self.is_not_null(incoming)
                || tested_on_edge(block, phi.block()).contains(&incoming);
            let doubt = (!is_known).then(|| self.base(incoming));
            self.unproved_incoming.entry(phi).or_default().extend(doubt);
        }
    }

    /// Lemma: if each value that a phi of a set can take is known on its edge, or comes from a phi
    /// of the set, then by induction none is ever null. This starts from all phis, so that a loop can
    /// vouch for itself, and drops each that may take a value from outside the set.
    pub fn phis_that_are_never_null(&self) -> HashSet<Value> {
        let mut dependents: HashMap<Value, Vec<Value>> = HashMap::new();
        for (&phi, doubts) in &self.unproved_incoming {
            doubts.iter().for_each(|&doubt| dependents.entry(doubt).or_default().push(phi));
        }
        let mut phis: HashSet<Value> = self.unproved_incoming.keys().copied().collect();
        let mut doubtful: Vec<Value> =
            dependents.keys().copied().filter(|value| !phis.contains(value)).collect();
        while let Some(value) = doubtful.pop() {
            let affected = dependents.remove(&value).into_iter().flatten();
            doubtful.extend(affected.filter(|phi| phis.remove(phi)));
        }
        phis
    }
}

/// The pointers that the branch from one block to the other has found not to be null.
fn tested_on_edge(from: Block, to: Block) -> Vec<Value> {
    let terms = from
        .condition_for(to)
        .into_iter()
        .flat_map(|(condition, is_true)| condition.conjuncts(is_true));
    let says_not_null = |&(term, is_true): &(Value, bool)| {
        let unequal = if is_true { IntPredicate::NE } else { IntPredicate::EQ };
        term.predicate() == Some(unequal) && term.operand(1).is_zero()
    };
    terms.filter(says_not_null).map(|(term, _)| term.operand(0)).collect()
}
