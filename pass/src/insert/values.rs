//! Locates the loads, builtins and assumptions whose one value has to be fit for its use.

use obcheck_abi::Fault;
use obcheck_front::{Integer, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use crate::checks::{control, value};
use crate::llvm::{Opcode, Value};

pub fn boolean(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    for_each_read(marker.carrier, 0, &mut |bit, place| {
        if !bit.is(Opcode::Trunc) && !bit.is(Opcode::ICmp) {
            return Err(Skip::Unrecognised);
        }
        let byte = any_bits(bit.operand(0))?;
        Ok(value::boolean(&mut inserter.guard(place, &marked.origin), byte))
    })
}

/// The marker is on the address, and the operation's own load follows it.
pub fn updated_boolean(inserter: &mut Inserter, marked: &Marked) -> Located {
    let byte = marked.call.users().find(|user| user.is(Opcode::Load)).ok_or(Skip::Unrecognised)?;
    let bit = any_bits(byte)?.users().find(|user| user.is(Opcode::Trunc) || user.is(Opcode::ICmp));
    let bit = bit.ok_or(Skip::Unrecognised)?;
    if let Some(replacement) = value::boolean(&mut inserter.guard(bit, &marked.origin), byte) {
        bit.replace_and_erase(replacement);
    }
    Ok(())
}

pub fn enumeration(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    is_bit_field: bool,
    is_signed: bool,
    values: Integer,
) -> Located {
    for_each_read(marker.carrier, 0, &mut |read, place| {
        let stored = if is_bit_field { read } else { any_bits(read)? };
        Ok(value::enumeration(
            &mut inserter.guard(place, &marked.origin),
            stored,
            is_signed,
            values,
        ))
    })
}

/// Calls `check` with the value that an operand of `user` has read, and the place for its check.
/// `check` returns any replacement. CodeGen reads the lvalue `c ? a : b` in each of its arms.
fn for_each_read(
    user: Value,
    index: u32,
    check: &mut dyn FnMut(Value, Value) -> Result<Option<Value>, Skip>,
) -> Located {
    let read = user.operand(index);
    if read.is(Opcode::Phi) {
        return (0..read.operand_count()).try_for_each(|arm| for_each_read(read, arm, check));
    }
    // CodeGen makes a `select` only of constants.
    if read.is_constant() || read.is(Opcode::Select) {
        return Ok(());
    }
    let place = if user.is(Opcode::Phi) { read.next().ok_or(Skip::Unrecognised)? } else { user };
    check(read, place)?.into_iter().for_each(|replacement| user.set_operand(index, replacement));
    Ok(())
}

pub fn count_zeros(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    let counts = |user: &Value| user.calls_intrinsic("ctlz") || user.calls_intrinsic("cttz");
    let count = marker.carrier.users().find(counts).ok_or(Skip::Unrecognised)?;
    value::has_set_bit(
        &mut inserter.guard(marker.carrier, &marked.origin),
        count,
        marker.operand(),
    );
    Ok(())
}

/// The replacement behaviour is to assume nothing.
pub fn assumption(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    let mut guard = inserter.guard(marker.carrier, &marked.origin);
    let goes_on = control::holds(&mut guard, Fault::Assumption, marker.operand());
    if goes_on {
        marker.carrier.replace_uses(guard.builder.boolean(true));
    }
    Ok(())
}

/// For a marker on a `bool` that must be true.
pub fn is_set(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    fault: Fault,
) -> Located {
    control::holds(&mut inserter.guard(marker.carrier, &marked.origin), fault, marker.operand());
    Ok(())
}

/// Takes from a load CodeGen's promise that its value is valid.
fn any_bits(load: Value) -> Result<Value, Skip> {
    load.is(Opcode::Load).then(|| load.drop_promises()).ok_or(Skip::Unrecognised)?;
    Ok(load)
}
