//! The calls by which guards are found again after LLVM has worked on a fast copy.
//!
//! Each guard leaves through a block of its own, which starts with such a call. That also keeps LLVM
//! from merging two guards into one branch, which is slower. Before each loop stands an *entry guard*,
//! whose doubt is such a call too. It keeps a way out open for the guards that are moved there.

use crate::llvm::{Block, Builder, Effects, Opcode, Unit, Value};

pub const FUNCTION: &str = "obcheck.exit";

/// A guard is taken to fail once in this many times.
const ODDS: u32 = 1 << 20;

fn call(builder: &Builder, near: Value) -> Value {
    let attributes = ["nounwind", "willreturn", "nomerge"];
    let function =
        near.module().typed_function(FUNCTION, builder.integer_type(1), &[], &attributes);
    let call = builder.call(function, &[]);
    call.set_effects(Effects::Own);
    call
}

fn is_call(value: Value) -> bool {
    value.callee().is_some_and(|callee| callee.name() == FUNCTION.as_bytes())
}

/// Makes the code before `place` branch to `target` if the doubt is true.
pub fn branch_before(place: Value, doubt: Value, target: Block) {
    let head = place.block();
    let rest = place.split_before();
    head.terminator().erase();
    Builder::at_end(head, place).branch_rarely(doubt, ODDS, target, rest);
}

pub fn add_guard(place: Value, doubt: Value, way_out: Block) {
    let own = Builder::before(place).new_block(c"obcheck.exit");
    let builder = Builder::at_end(own, place);
    call(&builder, place);
    builder.jump(way_out);
    branch_before(place, doubt, own);
}

pub fn add_entry_guard(place: Value, way_out: Block) {
    add_guard(place, call(&Builder::before(place), place), way_out);
}

/// The doubt and the target of the guard that ends this block, if one does.
pub fn guard_of(block: Block) -> Option<(Value, Block)> {
    let (branch, target) = (block.terminator(), block.successors().next()?);
    let leaves = || target.instructions().any(|it| is_call(it) && !it.is_used());
    (branch.is(Opcode::Br) && leaves())
        .then(|| block.condition_for(target).map(|(doubt, _)| (doubt, target)))
        .flatten()
}

/// The block that ends with the entry guard of the loop that has this preheader.
pub fn entry_guard(preheader: Block) -> Option<Block> {
    std::iter::successors(preheader.only_predecessor(), |it| it.only_predecessor())
        .map_while(|block| Some((block, guard_of(block)?.0)))
        .find_map(|(block, doubt)| is_call(doubt).then_some(block))
}

/// Removes the entry guards, or with `all` every call. Returns whether there were any.
pub fn remove(unit: Unit, all: bool) -> bool {
    if unit.module().function(FUNCTION).is_none() {
        return false;
    }
    let calls = unit.instructions().filter(|&it| is_call(it) && (all || it.is_used()));
    calls.map(|call| call.replace_and_erase(call.ty().zero())).count() != 0
}
