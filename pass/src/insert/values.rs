//! Locates the loads, builtins and assumptions whose one value has to be fit for its use.

use obcheck_abi::Fault;
use obcheck_front::{Integer, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use crate::checks::{control, value};
use crate::llvm::{Opcode, Value};

pub fn boolean(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    let bit = marker.operand();
    if !bit.is(Opcode::Trunc) && !bit.is(Opcode::ICmp) {
        return Err(Skip::Unrecognised);
    }
    let byte = any_bits(bit.operand(0))?;
    marker.replace(value::boolean(&mut inserter.guard(marker.carrier, &marked.origin), byte));
    Ok(())
}

pub fn enumeration(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    is_signed: bool,
    values: Integer,
) -> Located {
    let stored = any_bits(marker.operand())?;
    let mut guard = inserter.guard(marker.carrier, &marked.origin);
    marker.replace(value::enumeration(&mut guard, stored, is_signed, values));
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
    marker.replace(goes_on.then(|| guard.builder.boolean(true)));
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
