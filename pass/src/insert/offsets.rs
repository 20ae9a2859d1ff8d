//! Locates the arithmetic on pointers.

use std::iter::successors;

use obcheck_abi::{Fault, site};
use obcheck_front::Skip;
use obcheck_front::operation::{ArrayIndex, PointerOffset};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use super::paths::Paths;
use crate::checks::{Guard, pointer};
use crate::condition::Offset;
use crate::llvm::{Builder, IntPredicate, Opcode, Value};
use crate::null_access;

pub fn index(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    marker: &NumberMarker,
    element: ArrayIndex,
) -> Located {
    let address = address_from(marker)?;
    let path = (element.used_size != 0).then(|| paths.follow(address, false));
    let mut guard = inserter.guard(address, &marked.origin);
    let builder = &guard.builder;
    let index = narrowed(builder, marker.operand(), element.is_signed);
    let wide = builder.integer_type(64);
    let mut count =
        element.count.get().map_or_else(|| marked.call.operand(1), |it| wide.constant(it.into()));
    let mut index = match element.is_subtracted {
        true => (builder.sub(wide.zero(), builder.resize(index, wide, element.is_signed)), true),
        false => (index, element.is_signed),
    };
    let is_negative = |it: Value| builder.compare(IntPredicate::SLT, it, it.ty().zero());
    let size_is_unknown = element.passed.get().map(|_| is_negative(count));
    if element.divisor > 1 {
        count = builder.binary(Opcode::SDiv, count, wide.constant(element.divisor.into()));
    }
    if let Some(size_is_unknown) = size_is_unknown {
        let whole = builder.resize(index.0, wide, index.1);
        let is_excused = builder.or(size_is_unknown, is_negative(whole));
        index.0 = builder.select(is_excused, wide.zero(), whole);
        count = builder.select(is_excused, wide.constant(1), count);
    } else if !element.is_accessed
        && guard.checks(Fault::ArrayBounds)
        && address.users().any(|it| it.is(Opcode::Store))
    {
        let type_name = marked.origin.type_name.clone();
        paths.ends.note(address, builder.resize(index.0, wide, index.1), count, type_name);
    }
    pointer::in_bounds(&mut guard, index, count, element.is_accessed);
    paths.unwinds.insert(address, marked.origin.unwind);
    paths.violations.insert(address, guard.violations);
    if let Some(path) = path {
        paths.check_size(inserter, marked, &path, site::Operation::Access, element.used_size);
    }
    element.passed.get().map_or(Ok(()), |it| offset(inserter, paths, marked, marker, it))
}

pub fn lane(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    is_signed: bool,
    count: u32,
) -> Located {
    let mut guard = inserter.guard(marker.carrier, &marked.origin);
    let index = narrowed(&guard.builder, marker.operand(), is_signed);
    let count = guard.builder.integer_type(64).constant(count.into());
    pointer::in_bounds(&mut guard, (index, is_signed), count, true);
    Ok(())
}

pub fn offset(
    inserter: &mut Inserter,
    paths: &mut Paths,
    marked: &Marked,
    marker: &NumberMarker,
    offset: PointerOffset,
) -> Located {
    let PointerOffset { is_signed, scale, is_variable, is_accessed, used_size } = offset;
    let null_is_valid = null_access::is_valid(inserter.unit);
    let address = address_from(marker)?;
    let path = (used_size != 0).then(|| paths.follow(address, false));
    let mut guard = inserter.guard(address, &marked.origin);
    let offset = Offset { scale, index_is_signed: is_signed, is_accessed, null_is_valid };
    if is_variable {
        check_variable_offset(&mut guard, address, offset);
    } else if scale != 0 {
        let index = narrowed(&guard.builder, marker.operand(), is_signed);
        pointer::offset(&mut guard, address, index, offset);
    }
    paths.unwinds.insert(address, marked.origin.unwind);
    paths.violations.entry(address).or_default().extend(guard.violations);
    if let Some(path) = path {
        paths.check_size(inserter, marked, &path, site::Operation::Access, used_size);
    }
    Ok(())
}

pub fn from_null(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    PointerOffset { is_signed, scale, .. }: PointerOffset,
) -> Located {
    let null_is_valid = null_access::is_valid(inserter.unit);
    let mut guard = inserter.guard(marker.carrier, &marked.origin);
    let index = narrowed(&guard.builder, marker.operand(), is_signed);
    let offset = Offset { scale, index_is_signed: is_signed, is_accessed: false, null_is_valid };
    pointer::offset_from(&mut guard, index.ty().pointer().zero(), index, offset);
    Ok(())
}

/// The marker of `p++` is on its result, the old value, from which the new one is computed.
pub fn step(inserter: &mut Inserter, marked: &Marked, scale: i64, is_variable: bool) -> Located {
    let moved = marked.call.operand(0).users().find(|user| user.is(Opcode::GetElementPtr));
    let address = moved.ok_or(Skip::Unrecognised)?;
    let null_is_valid = null_access::is_valid(inserter.unit);
    let offset = Offset { scale, index_is_signed: true, is_accessed: false, null_is_valid };
    let mut guard = inserter.guard(address, &marked.origin);
    let one = guard.builder.integer_type(64).constant(1);
    match is_variable {
        true => check_variable_offset(&mut guard, address, offset),
        false => pointer::offset(&mut guard, address, one, offset),
    }
    Ok(())
}

/// CodeGen has multiplied the index by the length of the arrays, and has given it its sign.
fn check_variable_offset(guard: &mut Guard, address: Value, offset: Offset) {
    let index = address.operand(1);
    if index.is(Opcode::Mul) {
        index.drop_promises();
    }
    pointer::offset(
        guard,
        address,
        index,
        Offset { scale: offset.scale.abs(), index_is_signed: true, ..offset },
    );
}

/// `&p->member` is an offset from null if `p` is null, unless that is an address like any other.
pub fn member(inserter: &mut Inserter, marked: &Marked) -> Located {
    if !null_access::is_valid(inserter.unit) {
        let mut guard = inserter.guard(marked.call, &marked.origin);
        pointer::non_null(
            &mut guard,
            Fault::PointerOverflow,
            marked.call.operand(0),
            site::Operation::Access,
            0,
        );
    }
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

/// An index of at most 64 bits. One that does not fit in those becomes 2^63, which fails any check.
fn narrowed(builder: &Builder, index: Value, is_signed: bool) -> Value {
    if index.bits() <= 64 {
        return index;
    }
    let narrow = builder.resize(index, builder.integer_type(64), is_signed);
    let fits =
        builder.compare(IntPredicate::EQ, builder.resize(narrow, index.ty(), is_signed), index);
    builder.select(fits, narrow, narrow.ty().signed_min())
}

/// The instruction that adds a marked index to its pointer.
fn address_from(marker: &NumberMarker) -> Result<Value, Skip> {
    use Opcode::{GetElementPtr, Mul, SExt, Sub, Trunc, ZExt};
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
