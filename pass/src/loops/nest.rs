//! A loop, with any loops inside it, that is simple enough to copy.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use obcheck_logic::Refusal;

use super::budget::Budget;
use super::certain::Certain;
use crate::assertion::{Assertion, Finder};
use crate::llvm::{Block, Opcode, Unit, Value};
use crate::witness::is_witness;

const MOST_BLOCKS: usize = 48;
const MOST_INSTRUCTIONS: usize = 800;
/// With more pairs of a load and a store, any two of them are taken to overlap.
const MOST_ALIAS_QUERIES: usize = 4096;

pub struct Loop {
    pub header: Block,
    pub preheader: Block,
    pub latch: Block,
    pub blocks: Vec<Block>,
}

impl Loop {
    /// The blocks that can leave the loop.
    pub fn exiting(&self) -> impl Iterator<Item = Block> {
        let leaves = |block: &Block| block.successors().any(|next| !self.blocks.contains(&next));
        self.blocks.iter().copied().filter(leaves)
    }
}

pub struct Nest<'a> {
    pub unit: Unit,
    pub finder: Finder<'a>,
    /// The loops of the nest, with the outermost first.
    pub loops: Vec<Loop>,
    /// The blocks are in reverse post-order, so each comes after those that dominate it. The other
    /// lists follow the same order.
    pub blocks: Vec<Block>,
    pub assertions: Vec<Assertion<'a>>,
    pub stores: Vec<Value>,
    /// Whether each assertion that a copy loses must leave a witness, as `verify` asks.
    pub is_verified: bool,
    pub certain: Certain,
    members: HashSet<Value>,
    size: usize,
    asks_for_aliases: bool,
    /// For a load, the stores that may touch the same memory.
    aliases: RefCell<HashMap<Value, Vec<Value>>>,
}

impl<'a> Nest<'a> {
    pub fn new(
        unit: Unit,
        finder: Finder<'a>,
        header: Block,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        const TOO_LARGE: Refusal = "it is too large to copy";
        let blocks = unit.loop_blocks(header, MOST_BLOCKS).ok_or(TOO_LARGE)?;
        let instructions = blocks.iter().flat_map(|block| block.instructions());
        for (count, instruction) in instructions.filter(|&it| !is_witness(it)).enumerate() {
            if count == MOST_INSTRUCTIONS {
                return Err(TOO_LARGE);
            }
            if finder.assertion(instruction).is_none() {
                admit(instruction)?;
            }
        }
        if unit.profiled_trips(header) == Some(0) {
            return Err("the profile shows that it is cold");
        }

        budget.spend()?;
        const IRREGULAR: Refusal = "its control flow is irregular";
        if !unit.canonicalise_loop(header) {
            return Err(IRREGULAR);
        }
        let blocks = unit.loop_blocks(header, 2 * MOST_BLOCKS).ok_or(TOO_LARGE)?;
        let headers = blocks.iter().copied().filter(|&block| unit.loop_of(block) == Some(block));
        let loops: Vec<Loop> =
            headers.map(|header| describe(unit, header)).collect::<Option<_>>().ok_or(IRREGULAR)?;
        // Every cycle must be one of those loops, or a block could run more often than they say.
        let is_reducible = blocks.iter().enumerate().all(|(index, &block)| {
            let is_back_edge =
                |to| loops.iter().any(|inner| (inner.latch, inner.header) == (block, to));
            block.successors().all(|next| !blocks[..=index].contains(&next) || is_back_edge(next))
        });
        if !is_reducible {
            return Err(IRREGULAR);
        }
        let instructions = || blocks.iter().flat_map(|block| block.instructions());
        let with = |opcode| instructions().filter(move |instruction| instruction.is(opcode));
        let stores: Vec<Value> = with(Opcode::Store).collect();
        let assertions = finder.among(instructions());
        let ends: Vec<Block> = loops[0].exiting().chain([loops[0].latch]).collect();
        let core = loops[loops.len() - 1].header;
        let core = loops.iter().all(|outer| outer.blocks.contains(&core)).then_some(core);
        Ok(Self {
            certain: Certain::new(&blocks, &ends, core),
            unit,
            finder,
            loops,
            is_verified: assertions.iter().any(|assertion| assertion.site.is_verified),
            assertions,
            asks_for_aliases: with(Opcode::Load).count() * stores.len() <= MOST_ALIAS_QUERIES,
            aliases: RefCell::default(),
            stores,
            size: instructions().filter(|&instruction| !is_witness(instruction)).count(),
            members: instructions().collect(),
            blocks,
        })
    }

    pub fn outermost(&self) -> &Loop {
        &self.loops[0]
    }

    /// Returns a loop of the nest that has no loop inside it.
    pub fn innermost(&self) -> &Loop {
        &self.loops[self.loops.len() - 1]
    }

    pub fn instructions(&self) -> impl Iterator<Item = Value> {
        self.blocks.iter().flat_map(|block| block.instructions())
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn contains(&self, value: Value) -> bool {
        self.members.contains(&value)
    }

    /// The stores that may change what this load reads, in any iteration.
    pub fn stores_that_may_reach(&self, load: Value) -> Vec<Value> {
        let may_alias = |&store: &Value| !self.asks_for_aliases || self.unit.may_alias(load, store);
        let ask = || self.stores.iter().copied().filter(may_alias).collect();
        self.aliases.borrow_mut().entry(load).or_insert_with(ask).clone()
    }

    pub fn is_overwritten(&self, load: Value) -> bool {
        !self.stores_that_may_reach(load).is_empty()
    }

    /// The loop round which this phi carries a value.
    pub fn carrier_of(&self, phi: Value) -> Option<&Loop> {
        self.loops.iter().find(|inner| phi.is(Opcode::Phi) && inner.header == phi.block())
    }

    /// Whether the first iteration is sure to get to this instruction, if no check fails and the
    /// guard passes.
    pub fn always_executes(&self, instruction: Value) -> bool {
        self.certain.blocks.contains(&instruction.block())
    }

    /// The instructions of the nest whose values depend on any of `sources`, those included.
    pub fn dependents(&self, sources: impl IntoIterator<Item = Value>) -> HashSet<Value> {
        let mut found = HashSet::new();
        let mut pending: Vec<Value> = sources.into_iter().collect();
        while let Some(value) = pending.pop() {
            // In a copy an assertion's result is false, whatever its operands are.
            let is_check = || self.finder.assertion(value).is_some() || is_witness(value);
            if self.contains(value) && !is_check() && found.insert(value) {
                pending.extend(value.users());
            }
        }
        found
    }
}

/// Refuses an instruction that a copied loop must not contain. A call could do anything between the
/// test and a check, and its cost would dwarf the gain.
fn admit(instruction: Value) -> Result<(), Refusal> {
    let is_hint = || {
        ["assume", "experimental.noalias.scope.decl", "lifetime"]
            .iter()
            .any(|name| instruction.calls_intrinsic(name))
    };
    match instruction.opcode() {
        Some(Opcode::Call | Opcode::Invoke | Opcode::CallBr) => {
            let is_harmless =
                instruction.calls_any_intrinsic() && (instruction.can_speculate() || is_hint());
            is_harmless.then_some(()).ok_or("it makes a call")
        }
        Some(Opcode::Load | Opcode::Store) if instruction.is_simple_access() => Ok(()),
        _ if instruction.has_side_effects() => Err("it has a volatile or atomic access"),
        Some(Opcode::Alloca | Opcode::IndirectBr) => Err("its control flow is irregular"),
        _ => Ok(()),
    }
}

fn describe(unit: Unit, header: Block) -> Option<Loop> {
    let preheader = unit.preheader(header)?;
    let latch = header.predecessors().find(|&block| block != preheader)?;
    Some(Loop { header, preheader, latch, blocks: unit.loop_blocks(header, 2 * MOST_BLOCKS)? })
}
