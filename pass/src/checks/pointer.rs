//! The checks on pointers. Only pointer-overflow has a replacement: the address wraps.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};

use super::claim::{Claim, constant, element, type_of};
use super::guard::Guard;
use crate::assertion::Word;
use crate::condition::{Condition, Extents, Offset};
use crate::llvm::{IntPredicate, Opcode, Value};

const BOTH: &[Word] = &[Word::Operand(0), Word::Operand(1)];

/// `number` is that of an argument, for the report.
pub fn non_null(
    guard: &mut Guard,
    fault: Fault,
    pointer: Value,
    operation: Operation,
    number: u64,
) {
    let types = [OperandType::ABSENT, constant(number)];
    guard.report_unless(Claim {
        operation,
        types,
        ..Claim::bare(fault, Condition::NonNull, &[pointer])
    });
}

pub fn aligned(guard: &mut Guard, pointer: Value, operation: Operation, alignment: u64) {
    guard.report_unless(Claim {
        fault: Fault::Alignment,
        condition: Condition::Aligned(alignment),
        operands: &[pointer],
        operation,
        words: &[Word::Operand(0)],
        types: [type_of(pointer, false), constant(alignment)],
    });
}

/// The alignment is a number of 64 bits. One that is no power of two promises nothing.
pub fn keeps_promise(guard: &mut Guard, pointer: Value, alignment: Value) {
    if let Some(known) = alignment.as_i64().map(|it| it as u64) {
        if known.is_power_of_two() {
            aligned(guard, pointer, Operation::Promise, known);
        }
        return;
    }
    let (builder, ty) = (&guard.builder, alignment.ty());
    let mask = builder.sub(alignment, ty.constant(1));
    let is_clear = |bits| builder.compare(IntPredicate::EQ, builder.and(bits, mask), ty.zero());
    let is_power =
        builder.and(is_clear(alignment), builder.compare(IntPredicate::NE, alignment, ty.zero()));
    let holds =
        builder.or(is_clear(builder.cast(Opcode::PtrToInt, pointer, ty)), builder.not(is_power));
    guard.report_unless(Claim {
        fault: Fault::Alignment,
        condition: Condition::Holds,
        operands: &[holds, pointer, alignment],
        operation: Operation::Promise,
        words: &[Word::Operand(1), Word::Operand(2)],
        types: [type_of(pointer, false), type_of(alignment, false)],
    });
}

/// After any of the `earlier` violations the access has had its report.
pub fn in_object(
    guard: &mut Guard,
    address: Value,
    operation: Operation,
    size: u64,
    earlier: &[Value],
) {
    if !guard.checks(Fault::ObjectSize) {
        return;
    }
    let ty = guard.builder.integer_type(64);
    let size = earlier.iter().fold(ty.constant(size.into()), |size, &failed| {
        guard.builder.select(failed, ty.zero(), size)
    });
    guard.require(Claim {
        fault: Fault::ObjectSize,
        condition: Condition::InObject,
        // An address that turns out to be null ends the wait, and must then find room.
        operands: &[address, size, ty.zero(), ty.signed_max()],
        operation,
        words: &[Word::Operand(2), Word::Operand(3)],
        types: [type_of(size, true), type_of(size, false)],
    });
}

/// An element may be used only before the end, but the end's address may be formed.
pub fn in_bounds(
    guard: &mut Guard,
    (index, is_signed): (Value, bool),
    count: Value,
    is_used: bool,
) {
    let builder = &guard.builder;
    // A negative index is, as unsigned, beyond any count. A negative count is none.
    let is_narrow =
        index.bits() <= 32 && count.as_i64().is_some_and(|count| i32::try_from(count).is_ok());
    let ty = builder.integer_type(if is_narrow { 32 } else { 64 });
    let is_negative = builder.compare(IntPredicate::SLT, count, count.ty().zero());
    let count = builder.resize(builder.select(is_negative, count.ty().zero(), count), ty, false);
    let index = builder.resize(index, ty, is_signed);
    guard.report_unless(Claim {
        fault: Fault::ArrayBounds,
        condition: Condition::Indexes { may_be_end: !is_used },
        operands: &[index, count],
        operation: if is_used { Operation::Access } else { Operation::Other },
        words: BOTH,
        types: [type_of(index, is_signed), type_of(count, false)],
    });
}

/// `address` is the instruction that adds the offset.
pub fn offset(guard: &mut Guard, address: Value, index: Value, offset: Offset) {
    let can_fail = offset_from(guard, address.operand(0), index, offset);
    if can_fail && guard.goes_on_after(Fault::PointerOverflow) {
        address.set_in_bounds(false);
    }
}

/// Returns whether the check can fail.
pub fn offset_from(guard: &mut Guard, base: Value, index: Value, offset: Offset) -> bool {
    let index = guard.builder.resize(index, guard.builder.integer_type(64), offset.index_is_signed);
    let claim = Claim {
        fault: Fault::PointerOverflow,
        condition: Condition::Offsets(offset),
        operands: &[base, index],
        operation: if offset.scale < 0 { Operation::Subtract } else { Operation::Add },
        words: BOTH,
        types: [element(offset.scale), type_of(index, offset.index_is_signed)],
    };
    let can_fail = !guard.holds_plainly(&claim);
    guard.report_unless(claim);
    can_fail
}

pub fn same_object(guard: &mut Guard, left: Value, right: Value) {
    let differ = guard.builder.boolean(false);
    guard.report_unless(Claim::bare(
        Fault::PointerDifference,
        Condition::SameObject,
        &[left, right, differ],
    ));
}

pub fn apart(guard: &mut Guard, fault: Fault, pointers: [Value; 2], extents: Extents) {
    let address = type_of(pointers[0], false);
    let names_both = fault == Fault::AssignmentOverlap;
    guard.report_unless(Claim {
        words: if names_both { BOTH } else { &BOTH[..1] },
        types: [address, if names_both { address } else { OperandType::ABSENT }],
        ..Claim::bare(fault, Condition::Apart(extents), &pointers)
    });
}
