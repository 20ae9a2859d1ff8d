//! A scan reads ahead of the stores, so no store may change what a later load reads.

use super::Refusal;
use super::ranges::Ranges;
use super::vectorisable::stride_of;
use crate::llvm::{IntPredicate, Opcode, Value};

const MOST_PAIRS: usize = 32;

#[derive(Clone, Copy)]
struct Access {
    instruction: Value,
    address: Value,
    size: i64,
    stride: i64,
}

pub fn require_none(ranges: &mut Ranges) -> Result<(), Refusal> {
    let nest = ranges.guard.nest;
    let mut accesses = Vec::new();
    for instruction in nest
        .instructions()
        .filter(|&value| value.is_simple_access() && !ranges.guard.is_invariant(value))
    {
        let address = instruction.accessed_address().expect("an access has an address");
        let stride = stride_of(&ranges.guard, nest.outermost(), instruction)
            .expect("the loop is vectorisable");
        let size = instruction.access_size();
        accesses.push(Access { instruction, address, size: size as i64, stride });
    }

    let mut pairs = 0;
    for (store_index, &store) in
        accesses.iter().enumerate().filter(|pair| pair.1.instruction.is(Opcode::Store))
    {
        for (load_index, &load) in
            accesses.iter().enumerate().filter(|pair| pair.1.instruction.is(Opcode::Load))
        {
            if nest.unit.may_alias(load.instruction, store.instruction) {
                pairs += 1;
                require_apart(ranges, store, load, load_index < store_index)?;
            }
        }
    }
    if pairs > MOST_PAIRS { Err("too many of its pointers may overlap") } else { Ok(()) }
}

fn require_apart(
    ranges: &mut Ranges,
    store: Access,
    load: Access,
    loads_first: bool,
) -> Result<(), Refusal> {
    let same_stride = store.stride == load.stride;
    if same_stride
        && store.address == load.address
        && loads_first
        && store.size.max(load.size) <= store.stride.abs()
    {
        // Only a wrapping index could come back to an element.
        return ranges.of_address(store.address).map(|_| ());
    }
    let (written, read) = (ranges.of_address(store.address)?, ranges.of_address(load.address)?);
    let builder = ranges.guard.test.builder();
    let number = |number: i64| written.low.ty().constant(number.into());
    let at_most = |left, right| builder.compare(IntPredicate::SLE, left, right);
    let mut is_safe = builder.or(
        at_most(builder.sub(written.high, read.low), number(-store.size)),
        at_most(builder.sub(read.high, written.low), number(-load.size)),
    );
    if same_stride {
        // A store lies `ahead` bytes after the load of its own iteration. The next load to follow it
        // lies `next` bytes after that one, and those after it move further away.
        let ahead = builder.sub(written.low, read.low);
        let next = if loads_first { store.stride } else { 0 };
        let stays_behind = match store.stride > 0 {
            true => at_most(ahead, number(next - store.size)),
            false => at_most(number(next + load.size), ahead),
        };
        is_safe = builder.or(is_safe, stays_behind);
    }
    ranges.guard.test.require(is_safe);
    Ok(())
}
