//! A copy of a nest, to be relieved of its checks.

use std::collections::HashMap;

use super::nest::Nest;
use super::ranges::Ranges;
use super::widen::{Widener, is_extension};
use crate::assertion::Assertion;
use crate::llvm::{Block, Opcode, Value};

pub struct Copy {
    blocks: HashMap<Block, Block>,
    values: HashMap<Value, Value>,
}

impl Copy {
    pub fn new(nest: &Nest) -> Self {
        let copies = Block::clone_all(&nest.blocks);
        let instructions = copies.iter().flat_map(|block| block.instructions());
        let values = nest.instructions().zip(instructions).collect();
        Self { blocks: nest.blocks.iter().copied().zip(copies).collect(), values }
    }

    pub fn block(&self, original: Block) -> Block {
        self.blocks[&original]
    }

    /// A value from outside the nest is its own copy.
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

    /// Uses what the test has established. Before a scan's verdict, `trusts_scan` is false.
    pub fn simplify(&mut self, ranges: &Ranges, settled: &[Assertion], trusts_scan: bool) {
        let (nest, findings) = (ranges.guard.nest, &ranges.findings);
        for &(instruction, is_late) in &findings.exact {
            if (trusts_scan || !is_late) && !instruction.is(Opcode::Or) {
                Assertion::vouch_for(self.value(instruction));
            }
        }
        for &extension in findings.lossless.iter().filter(|&&value| is_extension(value)) {
            if let Some(wide) = (Widener { nest, copy: self, findings }).without(extension) {
                self.replace(extension, wide);
            }
        }
        let passed = settled.iter().map(|assertion| (assertion.call, assertion.call.ty().zero()));
        for (original, simpler) in ranges.guard.hoisted.iter().copied().chain(passed) {
            self.replace(original, simpler);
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
