//! Locates the promises of alignment, and the storage that an allocation function has returned.

use obcheck_abi::{Fault, site};
use obcheck_front::Skip;

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::unwrapped;
use crate::checks::pointer;
use crate::llvm::{Opcode, Value};

/// `constant` is the alignment as far as the source shows it. If there is an offset, or the alignment
/// is no constant, CodeGen has put both into an assumption.
pub fn promise(inserter: &mut Inserter, marked: &Marked, constant: u64) -> Located {
    let promised = unwrapped(marked.call);
    let mut guard = inserter.guard(marked.call, &marked.origin);
    let (builder, word) = (&guard.builder, guard.builder.integer_type(64));
    let (address, alignment) = match promised.users().find(|user| user.assumes_alignment()) {
        // Its operands are `true`, the pointer, the alignment, any offset, and the callee.
        Some(assumption) => {
            let number = |index| builder.resize(assumption.operand(index), word, true);
            let address = match assumption.operand_count() > 4 {
                true => builder.offset(promised, builder.sub(word.zero(), number(3))),
                false => promised,
            };
            (address, number(2))
        }
        None if constant != 0 => (promised, word.constant(constant.into())),
        None => return Err(Skip::Unrecognised),
    };
    pointer::keeps_promise(&mut guard, address, alignment);
    Ok(())
}

/// The marker is on the result of `new`, but the checks have to come before the object is built.
pub fn allocation(
    inserter: &mut Inserter,
    marked: &Marked,
    alignment: u32,
    must_not_be_null: bool,
) -> Located {
    let result = unwrapped(marked.call);
    // An allocation function that may fail has its null passed round the initialiser.
    let storage = match result.is(Opcode::Phi) {
        true => result.operands().find(|it| !it.is_zero()).ok_or(Skip::Unrecognised)?,
        false => result,
    };
    let mut guard = inserter.guard(place_after(storage).ok_or(Skip::Unrecognised)?, &marked.origin);
    if must_not_be_null {
        // An array's elements lie behind its cookie.
        pointer::non_null(
            &mut guard,
            Fault::Null,
            storage.without_offsets(),
            site::Operation::Construct,
            0,
        );
    }
    if alignment > 1 {
        pointer::aligned(&mut guard, storage, site::Operation::Construct, alignment.into());
    }
    Ok(())
}

fn place_after(value: Value) -> Option<Value> {
    match value.opcode()? {
        Opcode::Invoke => value.block().successors().next().map(|block| block.first()),
        _ => value.next(),
    }
}
