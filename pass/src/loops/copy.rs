//! A copy of a nest, to be relieved of its checks.

use std::collections::HashMap;

use super::induction::is_extension;
use super::nest::Nest;
use super::ranges::Ranges;
use super::widen::Widener;
use crate::assertion::Assertion;
use crate::llvm::{Block, Builder, IntPredicate, Opcode, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The copy runs before the block's test, and so may run past a violation.
    Scan,
    /// The copy tests some assertions itself, and leaves before one fails.
    Leaving,
    /// The copy runs only after every test has passed.
    Unchecked,
}

pub struct NestCopy {
    blocks: HashMap<Block, Block>,
    values: HashMap<Value, Value>,
}

impl NestCopy {
    pub fn new(nest: &Nest) -> Self {
        let copies = Block::clone_all(&nest.blocks);
        let instructions = copies.iter().flat_map(|block| block.instructions());
        let values = nest.instructions().zip(instructions).collect();
        Self { blocks: nest.blocks.iter().copied().zip(copies).collect(), values }
    }

    pub fn block(&self, original: Block) -> Block {
        self.blocks[&original]
    }

    /// Returns the copy of a value. A value from outside the nest is its own copy.
    pub fn value(&self, original: Value) -> Value {
        self.values.get(&original).copied().unwrap_or(original)
    }

    /// Makes `from` the way into the copy, with these first values for the phis of its header.
    pub fn enter(&self, nest: &Nest, from: Block, first_value: impl Fn(Value) -> Value) {
        let outermost = nest.outermost();
        for phi in outermost.header.phis() {
            self.value(phi).set_incoming(outermost.preheader, first_value(phi), from);
        }
    }

    /// Makes the copy of a single loop run `steps + 1` iterations from `state`, between two blocks.
    pub fn run(
        &self,
        nest: &Nest,
        state: &HashMap<Value, Value>,
        steps: Value,
        from: Block,
        to: Block,
    ) {
        let only = nest.outermost();
        let (header, latch) = (self.block(only.header), self.block(only.latch));
        Builder::at_end(from, only.preheader.terminator()).jump(header);
        self.enter(nest, from, |phi| state[&phi]);

        let ty = steps.ty();
        let done = Builder::before(header.first()).phi(ty, &[(ty.zero(), from)]);
        let old_end = latch.terminator();
        let builder = Builder::before(old_end);
        done.add_incoming(builder.add(done, ty.constant(1)), latch);
        let end = builder.branch(builder.compare(IntPredicate::EQ, done, steps), to, header);
        end.take_loop_hints(old_end);
        old_end.erase();
    }

    /// Uses what the test has established, and takes out the `settled` assertions.
    pub fn simplify(&mut self, ranges: &Ranges, settled: &[Assertion], role: Role) {
        let (nest, findings) = (ranges.guard.nest, &ranges.findings);
        for &(instruction, is_late) in &findings.exact_arithmetic {
            let holds = role == Role::Unchecked || (!is_late && ranges.is_exact(instruction));
            if holds && !instruction.is(Opcode::Or) {
                Assertion::vouch_for(self.value(instruction));
            }
        }
        for &extension in findings.lossless_conversions.iter().filter(|&&it| is_extension(it)) {
            let widener = Widener { nest, copies: &self.values, findings };
            let holds = role == Role::Unchecked || ranges.is_exact(extension);
            if let Some(wide) = holds.then(|| widener.without(extension)).flatten() {
                self.replace(extension, wide);
            }
        }
        for assertion in settled {
            let call = self.value(assertion.call);
            if role != Role::Scan {
                Assertion { call, ..*assertion }.leave_witness();
            }
            self.replace(assertion.call, call.ty().zero());
        }
        // A witness must see the loop's own values, which show whether they are really invariant.
        if !nest.is_verified {
            ranges.guard.hoisted.iter().for_each(|&(it, hoisted)| self.replace(it, hoisted));
        }
    }

    fn replace(&mut self, original: Value, replacement: Value) {
        let copy = self.value(original);
        if copy != replacement
            && copy.is_instruction()
            && self.blocks.values().any(|&block| block == copy.block())
        {
            self.values
                .values_mut()
                .filter(|value| **value == copy)
                .for_each(|value| *value = replacement);
            copy.replace_and_erase(replacement);
        }
    }
}
