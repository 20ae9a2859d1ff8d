//! The checks on calls into the C and C++ libraries.

use obcheck_abi::Fault;
use obcheck_abi::site::callee::NAME_FOLLOWS;
use obcheck_abi::site::{OperandType, Operation};
use obcheck_front::operation::{Relation, Requirement};

use super::claim::{Claim, type_of};
use super::guard::Guard;
use crate::assertion::Word;
use crate::condition::{Condition, Extents};
use crate::llvm::{IntPredicate, Value};

const BOTH: &[Word] = &[Word::Operand(0), Word::Operand(1)];

/// If the requirement names its callee, the origin has that name.
pub fn precondition(guard: &mut Guard, requirement: Requirement, value: Value, limit: Value) {
    let (builder, ty) = (&guard.builder, value.ty());
    let indexes = |may_be_end, value| (Condition::Indexes { may_be_end }, vec![value, limit], BOTH);
    let holds = |predicate| {
        let flag = builder.compare(predicate, value, limit);
        match requirement.names_callee() {
            true => (Condition::Holds, vec![flag], &[][..]),
            false => {
                let words = &[Word::Operand(1), Word::Operand(2)][..];
                (Condition::Holds, vec![flag, value, limit], words)
            }
        }
    };
    let (condition, operands, words) = match requirement.relation() {
        Relation::Below => indexes(false, value),
        Relation::AtMost => indexes(true, value),
        Relation::AtMostOrAll => {
            let is_all = builder.compare(IntPredicate::EQ, value, ty.constant(-1));
            indexes(true, builder.select(is_all, ty.zero(), value))
        }
        Relation::Equal => holds(IntPredicate::EQ),
        Relation::SignedBelow => holds(IntPredicate::SLT),
        Relation::SignedAtMost => holds(IntPredicate::SLE),
    };
    // A huge index is nearly always a negative one that has been converted.
    let types = match requirement.names_callee() {
        true => [NAME_FOLLOWS, OperandType::ABSENT],
        false => [type_of(value, true), type_of(limit, true)],
    };
    guard.report_unless(Claim {
        words,
        types,
        ..Claim::bare(requirement.fault(), condition, &operands)
    });
}

/// Where a pointer stands in its buffer.
#[derive(Clone, Copy)]
pub enum Room {
    /// It is at `offset` in a buffer of `size` bytes.
    Known { offset: Value, size: Value },
    /// Inlining may yet show the object behind this pointer.
    Awaited(Value),
}

/// The call needs so many bytes of the buffer. Zero bytes always fit.
pub fn has_room(guard: &mut Guard, fault: Fault, operation: Operation, needed: Value, room: Room) {
    let ty = needed.ty();
    let operands = match room {
        Room::Known { offset, size } => [ty.pointer().zero(), needed, offset, size],
        // A pointer that turns out to be null ends the wait, and must then find room.
        Room::Awaited(pointer) => [pointer, needed, ty.zero(), ty.constant(-1)],
    };
    guard.report_unless(Claim {
        operation,
        words: &[Word::Operand(1), Word::Room],
        types: [type_of(needed, false); 2],
        ..Claim::bare(fault, Condition::InObject, &operands)
    });
}

/// That a target and a source of these sizes do not overlap in part. `state` makes it a claim.
pub fn without_overlap<T>(
    [target, source]: [Value; 2],
    sizes: [Value; 2],
    state: impl FnOnce(Claim) -> T,
) -> T {
    let operands = [target, source, sizes[0], sizes[1]];
    let small = sizes.map(|it| it.as_i64().and_then(|it| u32::try_from(it).ok()).unwrap_or(0));
    let (condition, operands) = match small {
        [0, _] | [_, 0] => (Condition::Disjoint, &operands[..]),
        _ => {
            let extents = Extents { sizes: small.map(u64::from), may_coincide: true };
            (Condition::Apart(extents), &operands[..2])
        }
    };
    state(Claim {
        words: BOTH,
        types: [type_of(target, false); 2],
        ..Claim::bare(Fault::BufferOverlap, condition, operands)
    })
}
