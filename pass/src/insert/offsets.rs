//! Locates the arithmetic on pointers.

use std::iter::successors;

use obcheck_abi::site;
use obcheck_front::Skip;
use obcheck_front::operation::{ArrayIndex, PointerOffset};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use super::paths::Paths;
use crate::checks::pointer;
use crate::condition::Offset;
use crate::llvm::{Opcode, Value};

pub fn index(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    marker: &NumberMarker,
    element: ArrayIndex,
) -> Located {
    let address = address_from(marker)?;
    let mut guard = inserter.guard(address, &marked.origin);
    let (builder, index) = (&guard.builder, marker.operand());
    let wide = builder.integer_type(64);
    let count =
        element.count.get().map_or_else(|| marked.call.operand(1), |it| wide.constant(it.into()));
    let index = match element.is_subtracted {
        true => (builder.sub(wide.zero(), builder.resize(index, wide, element.is_signed)), true),
        false => (index, element.is_signed),
    };
    pointer::in_bounds(&mut guard, index, count, element.is_accessed);
    paths.unwinds.insert(address, marked.origin.unwind);
    paths.violations.insert(address, guard.violations);
    Ok(())
}

pub fn offset(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    marker: &NumberMarker,
    offset: PointerOffset,
) -> Located {
    let PointerOffset { is_signed, scale, is_accessed, used_size } = offset;
    let address = address_from(marker)?;
    let path = (used_size != 0).then(|| paths.follow(address, false));
    let mut guard = inserter.guard(address, &marked.origin);
    if scale != 0 {
        let offset = Offset { scale, index_is_signed: is_signed, is_accessed };
        pointer::offset(&mut guard, address, marker.operand(), offset);
    }
    paths.unwinds.insert(address, marked.origin.unwind);
    paths.violations.insert(address, guard.violations);
    if let Some(path) = path {
        paths.check_size(inserter, marked, &path, site::Operation::Access, used_size);
    }
    Ok(())
}

/// The marker of `p++` is on its result, the old value, from which the new one is computed.
pub fn step(inserter: &mut Inserter, marked: &Marked, scale: i64) -> Located {
    let moved = marked.call.operand(0).users().find(|user| user.is(Opcode::GetElementPtr));
    let address = moved.ok_or(Skip::Unrecognised)?;
    let mut guard = inserter.guard(address, &marked.origin);
    let one = guard.builder.integer_type(64).constant(1);
    pointer::offset(
        &mut guard,
        address,
        one,
        Offset { scale, index_is_signed: true, is_accessed: false },
    );
    Ok(())
}

pub fn difference(inserter: &mut Inserter, marked: &Marked) -> Located {
    let subtraction = marked.call.only_user().and_then(Value::only_user);
    let subtraction = subtraction.filter(|it| it.is(Opcode::Sub)).ok_or(Skip::Unrecognised)?;
    let left = subtraction.operand(0).converted_pointer().ok_or(Skip::Unrecognised)?;
    pointer::same_object(
        &mut inserter.guard(subtraction, &marked.origin),
        left,
        marked.call.operand(0),
    );
    Ok(())
}

/// The instruction that adds a marked index to its pointer.
fn address_from(marker: &NumberMarker) -> Result<Value, Skip> {
    use Opcode::{GetElementPtr, Mul, SExt, Sub, Trunc, ZExt};
    if marker.operand().bits() > 64 {
        return Err(Skip::WideIndex);
    }
    // An index is negated in a subtraction, and multiplied if the elements are variable-length arrays.
    let converted = |value: &Value| {
        value.users().find(|user| {
            matches!(user.opcode(), Some(SExt | ZExt | Trunc | Sub | Mul))
                && !user.is_instrumentation()
        })
    };
    let address = successors(Some(marker.carrier), converted)
        .find_map(|value| value.users().find(|user| user.is(GetElementPtr)))
        .ok_or(Skip::Unrecognised)?;
    address.ty().is_plain_pointer().then_some(address).ok_or(Skip::AddressSpace)
}
