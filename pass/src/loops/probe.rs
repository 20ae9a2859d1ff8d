//! A *probe* is a dry run of the start of one iteration. It stores nothing, and in place of each
//! assertion it has the exact test, which leaves for the checked loop.
//!
//! Lemma: if a probe gets to its goal, then so would the loop, with no violation on the way. And a
//! probe faults only where the loop would, before any violation.
//!
//! By induction over the iteration, each value that the probe computes is the loop's own. Only a
//! failed check or a missing store could make a difference. The probe leaves at the first check that
//! fails, and before a load of any byte that it should have stored. It makes its loads in the loop's
//! order and under the loop's branches, and leaves by any edge that goes back or past the goal. This
//! holds under every semantic, and needs no flag on any instruction.

use std::collections::{HashMap, HashSet};

use super::leaving;
use super::nest::Nest;
use crate::condition::{Condition, Extents};
use crate::llvm::{Block, Builder, Opcode, Value};

pub struct Probe {
    /// The probe ends just before this instruction, which every iteration gets to.
    pub goal: Value,
    /// The assertions that are already known to hold, and need no test.
    pub passed: HashSet<Value>,
    /// The probe goes on to this block from its goal. The block must have no phis.
    pub success: Block,
    /// The probe leaves for this block, which must have no phis either.
    pub failure: Block,
}

impl Probe {
    /// Builds the probe at the end of `from`. `start` gives the value of each phi of the header.
    pub fn build(&self, nest: &Nest, from: Block, start: impl Fn(Value) -> Value) {
        let count = nest.blocks.iter().take_while(|&&block| block != self.goal.block()).count() + 1;
        let originals = &nest.blocks[..count];
        let blocks = Block::clone_all(originals);
        let instructions =
            |of: &[Block]| of.iter().flat_map(|block| block.instructions()).collect::<Vec<_>>();
        let mut pairs: Vec<(Value, Value)> =
            instructions(originals).into_iter().zip(instructions(&blocks)).collect();
        Builder::at_end(from, nest.outermost().preheader.terminator()).jump(blocks[0]);
        self.cut_edges(&blocks);

        // No loop goes round, so each phi of a header keeps its first value.
        pairs.retain(|&(original, copy)| {
            let Some(carrier) = nest.carrier_of(original) else { return true };
            copy.replace_and_erase(
                match originals.iter().position(|&it| it == carrier.preheader) {
                    Some(preheader) => copy.incoming_from(blocks[preheader]),
                    None => start(original),
                },
            );
            false
        });
        let kept = pairs.iter().take_while(|pair| pair.0 != self.goal).count();
        Builder::before(pairs[kept].1).jump(self.success);
        pairs[kept..].iter().rev().for_each(|pair| pair.1.erase());
        self.reduce_to_tests(nest, from, &pairs[..kept]);
    }

    /// Makes each edge lead to `failure`, unless it leads forwards within `blocks`.
    fn cut_edges(&self, blocks: &[Block]) {
        for (index, &block) in blocks.iter().enumerate() {
            let stray = block.successors().filter(|next| !blocks[index + 1..].contains(next));
            stray.for_each(|next| block.redirect(next, self.failure));
        }
    }

    /// Keeps only the branches and the tests, with what they need. Users come after their operands,
    /// so one walk backwards finds all that is unused.
    fn reduce_to_tests(&self, nest: &Nest, from: Block, pairs: &[(Value, Value)]) {
        // A store may not dominate the loads that follow it, so its address is left in a variable.
        let mut stored_at: HashMap<Value, Value> = HashMap::new();
        for (index, &(original, copy)) in pairs.iter().enumerate().rev() {
            if original.next().is_none() {
                continue;
            } else if let Some(assertion) = nest.finder.assertion(copy) {
                if !self.passed.contains(&original) {
                    self.leave_if(leaving::violation(nest, assertion), assertion.call);
                }
                assertion.erase();
            } else if !copy.is_used() {
                if let Some(&variable) = stored_at.get(&original) {
                    let builder = Builder::before(copy);
                    builder.store(address_of(&builder, copy), variable);
                }
                copy.erase();
            } else if original.is(Opcode::Load) {
                let is_earlier = |store: &Value| pairs[..index].iter().any(|it| it.0 == *store);
                for store in nest.stores_that_may_reach(original).into_iter().filter(is_earlier) {
                    let variable =
                        stored_at.entry(store).or_insert_with(|| new_address(nest, from));
                    self.keep_apart(copy, *variable, store.access_size());
                }
            }
        }
    }

    /// Leaves before the load if it reads any of the `size` bytes at the address in `variable`.
    fn keep_apart(&self, load: Value, variable: Value, size: u64) {
        let builder = Builder::before(load);
        let addresses =
            [builder.load(variable.allocated_type(), variable), address_of(&builder, load)];
        let extents = Extents { sizes: [size, load.access_size()], may_coincide: false };
        self.leave_if(Condition::Apart(extents).violated(&builder, &addresses), load);
    }

    fn leave_if(&self, condition: Value, before: Value) {
        leaving::leave_if(Builder::before(before).freeze(condition), before, self.failure);
    }
}

/// Makes a variable for the address of a store. It holds zero until the store is passed.
fn new_address(nest: &Nest, from: Block) -> Value {
    let builder = Builder::before(nest.unit.entry().first());
    let word = builder.integer_type(64);
    let variable = builder.alloca(word);
    Builder::before(from.terminator()).store(word.zero(), variable);
    variable
}

fn address_of(builder: &Builder, access: Value) -> Value {
    let address = access.accessed_address().expect("an access has an address");
    builder.cast(Opcode::PtrToInt, address, builder.integer_type(64))
}
