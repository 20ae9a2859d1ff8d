//! Decides whether a store of a loop can change what a later load reads.

use crate::interval::Interval;
use crate::machine::Comparison::AtMost;
use crate::machine::{Machine, Operation};
use crate::range::Arithmetic::Subtract;

/// An access whose address in iteration k is exactly first + k * stride.
#[derive(Clone, Copy, Debug)]
pub struct Walk<Word> {
    /// This interval holds every address. It may be wider than they are, so its low end need not be
    /// the first address.
    pub addresses: Interval<Word>,
    pub first: Word,
    pub stride: i128,
    pub size: i128,
}

/// Requires that no store reaches the bytes of a load that comes after it. `loads_first` gives
/// their order within an iteration. The addresses must not be negative, so that their differences
/// fit a word.
///
/// Lemma 1: that holds if all stores end before the lowest load, or start after the highest ends.
///
/// Lemma 2: with the same stride, a store lies a constant `ahead` bytes after the load of its own
/// iteration. The next load to follow the store lies `next` bytes after that one, and the later
/// ones move further on. So it is enough that the store stays behind the next load.
pub fn require_apart<M: Machine>(
    machine: &mut M,
    store: Walk<M::Word>,
    load: Walk<M::Word>,
    loads_first: bool,
) {
    let mut distance_at_most = |to, from, most| {
        let distance = machine.compute(Operation::Arithmetic(Subtract), to, from);
        machine.compare(distance, AtMost, machine.constant(most))
    };
    let (written, read) = (store.addresses, load.addresses);
    let below = distance_at_most(written.high, read.low, -store.size);
    let above = distance_at_most(read.high, written.low, -load.size);
    let behind = (store.stride == load.stride).then(|| {
        let next = if loads_first { store.stride } else { 0 };
        match store.stride > 0 {
            true => distance_at_most(store.first, load.first, next - store.size),
            false => distance_at_most(load.first, store.first, -next - load.size),
        }
    });
    let apart = machine.either(below, above);
    let is_safe = behind.map_or(apart, |behind| machine.either(apart, behind));
    machine.require(is_safe);
}
