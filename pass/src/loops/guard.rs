//! The code that runs before a loop and chooses its copy. Nothing leads to it until it is complete,
//! so it can be given up at any point, and dropping it erases it.

use std::collections::{HashMap, HashSet};
use std::ffi::CStr;

use super::nest::Nest;
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};

/// How rarely the test is expected to fail. Short loops take that way too, so it is not very cold.
const ODDS_OF_FALLBACK: u32 = 32;

/// A chain of blocks that goes on while all that was required holds.
pub struct Test {
    pub block: Block,
    holds: Value,
    never_holds: bool,
    like: Value,
}

impl Test {
    pub fn builder(&self) -> Builder {
        Builder::at_end(self.block, self.like)
    }

    pub fn require(&mut self, condition: Value) {
        self.holds = self.builder().and(self.holds, condition);
        self.never_holds |= condition.is_zero();
    }

    pub fn never_holds(&self) -> bool {
        self.never_holds
    }

    /// Ends the current block, and goes on in `next`.
    pub fn branch(&mut self, next: Block, fallback: Block) {
        let builder = self.builder();
        builder.branch_rarely(builder.not(self.holds), ODDS_OF_FALLBACK, fallback, next);
        (self.block, self.holds) = (next, builder.boolean(true));
    }
}

pub struct Guard<'a> {
    pub nest: &'a Nest<'a>,
    pub test: Test,
    entry: Block,
    /// Leads to the checked loop, at its first iteration.
    fallback: Block,
    blocks: Vec<Block>,
    /// The instructions of the nest that have the same value every time, as long as no check fails.
    invariant: HashSet<Value>,
    /// Those that have been computed here, with their values.
    pub hoisted: Vec<(Value, Value)>,
    frozen: HashMap<Value, Value>,
}

impl<'a> Guard<'a> {
    /// Without `trusts_checks` some assertion stays in the copy, and its handler may write anywhere.
    pub fn new(nest: &'a Nest<'a>, trusts_checks: bool) -> Self {
        let like = nest.outermost().preheader.terminator();
        let builder = Builder::before(like);
        let [entry, fallback] =
            [c"obcheck.guard", c"obcheck.fallback"].map(|name| builder.new_block(name));
        Self {
            nest,
            test: Test { block: entry, holds: builder.boolean(true), never_holds: false, like },
            entry,
            fallback,
            blocks: vec![entry, fallback],
            invariant: find_invariants(nest, trusts_checks),
            hoisted: Vec::new(),
            frozen: HashMap::new(),
        }
    }

    pub fn new_block(&mut self, name: &CStr) -> Block {
        let block = self.test.builder().new_block(name);
        self.blocks.push(block);
        block
    }

    /// A second chain, which the caller connects.
    pub fn new_test(&mut self, name: &CStr) -> Test {
        Test {
            block: self.new_block(name),
            holds: self.test.builder().boolean(true),
            never_holds: false,
            like: self.test.like,
        }
    }

    /// Leaves for the checked loop at once unless all that was required so far holds.
    pub fn decide(&mut self) {
        if self.test.holds.as_i64() != Some(-1) {
            let next = self.new_block(c"obcheck.guard");
            self.test.branch(next, self.fallback);
        }
    }

    pub fn is_invariant(&self, value: Value) -> bool {
        !self.nest.contains(value) || self.invariant.contains(&value)
    }

    /// The value of an invariant, fit to be tested. It may be one that the loop never gets to
    /// compute, and so poison.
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
            let outermost = self.nest.outermost();
            let [first, later] = [outermost.preheader, outermost.latch]
                .map(|from| self.value_of(value.incoming_from(from)));
            self.test.require(self.test.builder().compare(IntPredicate::EQ, first, later));
            value.incoming_from(outermost.preheader)
        } else {
            let operands: Vec<Value> =
                value.operands().map(|operand| self.hoist(operand)).collect();
            if !value.can_speculate() {
                // The checks that protect it have been required, and must pass first.
                self.decide();
            }
            let copy = self.test.builder().copy(value, &operands);
            copy.drop_promises();
            copy
        };
        self.hoisted.push((value, hoisted));
        hoisted
    }

    pub fn fallback(&self) -> Block {
        self.fallback
    }

    /// The block that is reached if all that was required holds, for the caller to end.
    pub fn last_block(&mut self) -> Block {
        self.decide();
        self.test.block
    }

    /// Puts the guard before the loop.
    pub fn install(mut self) {
        let outermost = self.nest.outermost();
        Builder::at_end(self.fallback, self.test.like).jump(outermost.header);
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

fn find_invariants(nest: &Nest, trusts_checks: bool) -> HashSet<Value> {
    let outermost = nest.outermost();
    let mut invariant = HashSet::new();
    loop {
        let known = invariant.len();
        for instruction in nest.instructions() {
            let is_known = |value| !nest.contains(value) || invariant.contains(&value);
            let can_hoist = || {
                instruction.can_speculate() || (trusts_checks && nest.always_executes(instruction))
            };
            let is_invariant = match instruction.opcode() {
                _ if invariant.contains(&instruction) => true,
                _ if nest.finder.assertion(instruction).is_some() => trusts_checks,
                _ if instruction.has_side_effects() || instruction.next().is_none() => false,
                // LLVM turns a reload into a phi of the load before the loop and the one in it.
                Some(Opcode::Phi) => {
                    let later = || instruction.incoming_from(outermost.latch);
                    instruction.block() == outermost.header
                        && (instruction.ty().is_integer() || instruction.ty().is_plain_pointer())
                        && later().is(Opcode::Load)
                        && invariant.contains(&later())
                }
                _ if !instruction.operands().all(is_known) => false,
                Some(Opcode::Load) => {
                    let is_overwritten =
                        || nest.stores.iter().any(|&store| nest.unit.may_alias(instruction, store));
                    trusts_checks && can_hoist() && !is_overwritten()
                }
                // A copy of a `freeze` might choose another value.
                opcode => opcode != Some(Opcode::Freeze) && can_hoist(),
            };
            if is_invariant {
                invariant.insert(instruction);
            }
        }
        if invariant.len() == known {
            return invariant;
        }
    }
}
