//! The code that runs before a loop and chooses its copy. Nothing leads to it until it is complete,
//! so it can be given up at any point, and dropping it erases it.
//!
//! Lemma: the guard faults only if the loop would fault before its first violation. It hoists only
//! what the first iteration is sure to execute if no check fails. Before any of that which may
//! fault, each assertion that can precede it has passed in the guard's test or in a probe.

use std::collections::{HashMap, HashSet};
use std::ffi::CStr;

use obcheck_logic::machine::Machine;

use super::nest::Nest;
use super::probe::Probe;
use super::test::Test;
use super::{invariants, order};
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};

pub struct Guard<'a> {
    pub nest: &'a Nest<'a>,
    pub test: Test,
    entry: Block,
    /// This block leads to the first iteration of the checked loop.
    fallback: Block,
    blocks: Vec<Block>,
    /// The instructions of the nest that have the same value every time, as long as no check fails.
    invariant: HashSet<Value>,
    /// The invariants that the guard has computed, each with its copy in the guard.
    pub hoisted: Vec<(Value, Value)>,
    frozen: HashMap<Value, Value>,
    /// The phis that have been taken for invariant, and have yet to be compared with their reloads.
    unconfirmed_phis: Vec<Value>,
    /// The assertions that cannot fail if all that has been required so far holds.
    pub settled: HashSet<Value>,
    /// The probe that the guard needs, if any, and the block that is left open to lead into it.
    probe: Option<(Block, Probe)>,
    /// Whether the copy loses every assertion, so that none can fail in it.
    pub trusts_checks: bool,
}

impl<'a> Guard<'a> {
    pub fn new(nest: &'a Nest<'a>, trusts_checks: bool) -> Self {
        let like = nest.outermost().preheader.terminator();
        let builder = Builder::before(like);
        let [entry, fallback] =
            [c"obcheck.guard", c"obcheck.fallback"].map(|name| builder.new_block(name));
        let mut test = Test::new(entry, like);
        for &(condition, is_true) in &nest.certain.conditions {
            let (builder, frozen) = (test.builder(), test.builder().freeze(condition));
            test.require(if is_true { frozen } else { builder.not(frozen) });
        }
        Self {
            nest,
            test,
            entry,
            fallback,
            blocks: vec![entry, fallback],
            invariant: invariants::find(nest, trusts_checks),
            hoisted: Vec::new(),
            frozen: HashMap::new(),
            unconfirmed_phis: Vec::new(),
            settled: HashSet::new(),
            probe: None,
            trusts_checks,
        }
    }

    pub fn new_block(&mut self, name: &CStr) -> Block {
        let block = self.test.builder().new_block(name);
        self.blocks.push(block);
        block
    }

    /// Starts a second chain of tests, which the caller must connect.
    pub fn new_test(&mut self, name: &CStr) -> Test {
        Test::new(self.new_block(name), self.nest.outermost().preheader.terminator())
    }

    /// Leaves for the checked loop at once unless all that was required so far holds.
    pub fn decide(&mut self) {
        if self.test.is_undecided() {
            let next = self.new_block(c"obcheck.guard");
            self.test.branch(next, self.fallback);
        }
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        !self.nest.contains(value) || self.invariant.contains(&value)
    }

    /// Computes an invariant in the guard, and freezes it. The loop might never get to compute that
    /// value, so it could be poison.
    pub fn value_of(&mut self, invariant: Value) -> Value {
        let value = self.hoist(invariant);
        let builder = self.test.builder();
        *self.frozen.entry(value).or_insert_with(|| builder.freeze(value))
    }

    fn hoist(&mut self, value: Value) -> Value {
        if !self.nest.contains(value) {
            return value;
        }
        if let Some(&(_, hoisted)) = self.hoisted.iter().find(|pair| pair.0 == value) {
            return hoisted;
        }
        assert!(self.invariant.contains(&value));
        let hoisted = if self.nest.finder.assertion(value).is_some() {
            value.ty().zero()
        } else if value.is(Opcode::Phi) {
            self.unconfirmed_phis.push(value);
            value.incoming_from(self.nest.outermost().preheader)
        } else {
            let operands: Vec<Value> =
                value.operands().map(|operand| self.hoist(operand)).collect();
            if !value.can_speculate() {
                // The checks that protect this instruction have been required, and must pass first.
                self.decide();
                if order::may_fault(self.nest, value)
                    && order::follows_a_check(self.nest, value, &self.settled)
                {
                    self.probe_up_to(value);
                }
            }
            self.test.builder().copy_without_promises(value, &operands)
        };
        self.hoisted.push((value, hoisted));
        hoisted
    }

    /// Makes sure that a probe has got to `goal` by this point. One probe serves for all goals.
    fn probe_up_to(&mut self, goal: Value) {
        if let Some((_, probe)) = &mut self.probe {
            if self.nest.instructions().find(|&it| it == probe.goal || it == goal) != Some(goal) {
                probe.goal = goal;
            }
            return;
        }
        let success = self.new_block(c"obcheck.guard");
        let probe = Probe { goal, passed: self.settled.clone(), success, failure: self.fallback };
        self.probe = Some((std::mem::replace(&mut self.test.block, success), probe));
    }

    pub fn fallback(&self) -> Block {
        self.fallback
    }

    /// The block that is reached if all that was required holds, for the caller to end.
    pub fn last_block(&mut self) -> Block {
        // A reload may stand at the end of the loop, behind checks that only now are all required.
        while let Some(phi) = self.unconfirmed_phis.pop() {
            let outermost = self.nest.outermost();
            let [first, later] = [outermost.preheader, outermost.latch]
                .map(|from| self.value_of(phi.incoming_from(from)));
            self.test.require(self.test.builder().compare(IntPredicate::EQ, first, later));
        }
        self.decide();
        self.test.block
    }

    /// Puts the guard before the loop.
    pub fn install(mut self) {
        let outermost = self.nest.outermost();
        if let Some((from, probe)) = &self.probe {
            probe.build(self.nest, *from, |phi| phi.incoming_from(outermost.preheader));
        }
        Builder::at_end(self.fallback, outermost.preheader.terminator()).jump(outermost.header);
        outermost.preheader.redirect(outermost.header, self.entry);
        for phi in outermost.header.phis() {
            phi.set_incoming(
                outermost.preheader,
                phi.incoming_from(outermost.preheader),
                self.fallback,
            );
        }
        self.blocks.clear();
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        Block::erase_all(&self.blocks);
    }
}
