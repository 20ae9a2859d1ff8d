//! Decides whether a store of a loop can change what a later load reads.

use crate::interval::Interval;
use crate::machine::Comparison::AtMost;
use crate::machine::{Machine, Operation};
use crate::range::Arithmetic::Subtract;

/// An access whose address in iteration k is exactly first + k * stride.
#[derive(Clone, Copy, Debug)]
pub struct Walk<Word> {
    /// This interval holds every address, and none of it is negative. It may be wider than they are,
    /// so its low end need not be the first address. Walks with the same stride can do without it.
    pub addresses: Option<Interval<Word>>,
    pub first: Word,
    pub stride: i128,
    pub size: i128,
}

/// Requires that within any `length` iterations in a row, no store reaches the bytes of a load that
/// comes after it. `loads_first` gives their order within an iteration.
///
/// Lemma 1: that holds if all stores end before the lowest load, or start after the highest ends.
///
/// Lemma 2: with the same stride, a store lies a constant distance after the load of its own
/// iteration. The loads that matter lie between `next` and `length - 1` strides after that one, and
/// it is enough that the store keeps out of their span. That holds even if the addresses wrap.
pub fn require_apart<M: Machine>(
    machine: &mut M,
    store: Walk<M::Word>,
    load: Walk<M::Word>,
    loads_first: bool,
    length: i128,
) {
    let mut distance = |to, from| machine.compute(Operation::Arithmetic(Subtract), to, from);
    let (below, above) = if store.stride == load.stride {
        let ahead = distance(store.first, load.first);
        let [near, far] = [loads_first.into(), length - 1].map(|steps| steps * load.stride);
        let [low, high] = [near.min(far) - store.size, near.max(far) + load.size];
        let [low, high] = [low, high].map(|end| machine.constant(end));
        (machine.compare(ahead, AtMost, low), machine.compare(high, AtMost, ahead))
    } else {
        let (written, read) = store.addresses.zip(load.addresses).expect("the walks are bounded");
        let (up, down) = (distance(written.high, read.low), distance(read.high, written.low));
        let [store_size, load_size] = [store, load].map(|walk| machine.constant(-walk.size));
        (machine.compare(up, AtMost, store_size), machine.compare(down, AtMost, load_size))
    };
    let apart = machine.either(below, above);
    machine.require(apart);
}
