//! Reads the body of a loop as straight-line code, which vectors can run.
//!
//! What that takes besides the loop's own instructions is written as scalar code into a *draft*: a
//! block that nothing leads to, and that is erased at the end.

use std::collections::HashMap;

use obcheck_logic::Refusal;

use crate::llvm::{Block, Builder, Opcode, Value};
use crate::loops::nest::Nest;

pub const UNFIT: Refusal = "it does something that has no simple vector form";

pub struct Body<'a> {
    pub nest: &'a Nest<'a>,
    draft: Block,
    /// For each basic block, whether an iteration gets to it.
    masks: HashMap<Block, Value>,
    /// What stands for a phi that joins branches, an assertion's result, or a choice made by that.
    stand_ins: HashMap<Value, Value>,
}

impl<'a> Body<'a> {
    pub fn new(nest: &'a Nest<'a>) -> Result<Self, Refusal> {
        let only = nest.outermost();
        let mut body = Self {
            nest,
            draft: Builder::before(only.preheader.terminator()).new_block(c"obcheck.draft"),
            masks: HashMap::new(),
            stand_ins: HashMap::new(),
        };
        nest.blocks.iter().try_for_each(|&block| body.flatten(block))?;
        Ok(body)
    }

    /// New instructions go into the draft.
    pub fn builder(&self) -> Builder {
        Builder::at_end(self.draft, self.nest.outermost().preheader.terminator())
    }

    pub fn is_drafted(&self, value: Value) -> bool {
        value.is_instruction() && value.block() == self.draft
    }

    /// Whether an iteration gets to this instruction.
    pub fn mask(&self, instruction: Value) -> Value {
        self.masks[&instruction.block()]
    }

    /// What the value is as long as no check has failed.
    pub fn resolve(&self, value: Value) -> Value {
        self.stand_ins.get(&value).copied().unwrap_or(value)
    }

    /// Masks are joined by `select`, so poison on a way that is not taken does no harm.
    fn flatten(&mut self, block: Block) -> Result<(), Refusal> {
        let (nest, builder) = (self.nest, self.builder());
        let (yes, no) = (builder.boolean(true), builder.boolean(false));
        if !block.terminator().is(Opcode::Br) {
            return Err(UNFIT);
        }
        let mut mask = yes;
        if block != nest.outermost().header {
            let taken = |from: Block| match from.condition_for(block) {
                Some((it, true)) => builder.select(self.masks[&from], it, no),
                Some((it, false)) => builder.select(self.masks[&from], builder.not(it), no),
                None => self.masks[&from],
            };
            let edges: Vec<_> = block.predecessors().map(|from| (from, taken(from))).collect();
            if !nest.always_executes(block.first()) && block != nest.outermost().latch {
                mask = edges.iter().fold(no, |any, edge| builder.select(any, yes, edge.1));
            }
            for phi in block.phis() {
                let arm = |from| self.resolve(phi.incoming_from(from));
                let choose = |other, &(from, taken): &_| builder.select(taken, arm(from), other);
                let choice = edges[1..].iter().fold(arm(edges[0].0), choose);
                self.stand_ins.insert(phi, choice);
            }
        }
        self.masks.insert(block, mask);
        for it in block.instructions() {
            if nest.finder.assertion(it).is_some() {
                self.stand_ins.insert(it, no);
            } else if it.is(Opcode::Select) && self.resolve(it.operand(0)) == no {
                self.stand_ins.insert(it, self.resolve(it.operand(2)));
            }
        }
        Ok(())
    }
}

impl Drop for Body<'_> {
    fn drop(&mut self) {
        Block::erase_all(&[self.draft]);
    }
}
