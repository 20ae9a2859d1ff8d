//! Says how far a load can walk before it gets to memory that may not be mapped.

use crate::machine::{Machine, Operation};
use crate::range::Arithmetic::{Add, Subtract};

/// Returns how many more steps of `stride` bytes an access of `size` bytes at `address` can take
/// within the pages that it touches there. `page` is a power of two, and the stride is not zero.
///
/// Lemma: going up, only the last byte can get to a new page, and it has `page - 1 - offset` bytes
/// left in its own. Going down, only the first byte can, and it has `offset` bytes left.
pub fn steps_within<M: Machine>(
    machine: &mut M,
    page: i128,
    address: M::Word,
    stride: i128,
    size: i128,
) -> M::Word {
    let [mask, to_last, step] = [page - 1, size - 1, stride.abs()].map(|it| machine.constant(it));
    let room = if stride > 0 {
        let last = machine.compute(Operation::Arithmetic(Add), address, to_last);
        let offset = machine.compute(Operation::And, last, mask);
        machine.compute(Operation::Arithmetic(Subtract), mask, offset)
    } else {
        machine.compute(Operation::And, address, mask)
    };
    machine.compute(Operation::Divide, room, step)
}
