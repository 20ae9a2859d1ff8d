//! float-cast-overflow, enum-cast, and the implicit conversions that change a value.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};
use obcheck_front::Integer;
use obcheck_front::operation::{Change, StoreTest};

use super::claim::{Claim, type_of};
use super::guard::{Guard, Outcome};
use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::{Builder, FloatPredicate, IntPredicate, Value};

pub fn float_to_integer(
    guard: &mut Guard,
    value: Value,
    target: Integer,
    enumeration: Option<Integer>,
) -> Value {
    // Targets without 16-bit floats would narrow one again, by a library call, at each branch.
    let value = if value.bits() == 16 { guard.builder.extend_to_float(value) } else { value };
    // Both values come before the assertion, so that lowering can put the choice in its branch.
    let plain =
        guard.builder.float_to_integer(value, value.ty().with_bits(target.bits), target.is_signed);
    let saturated = saturate(&guard.builder, value, target);
    let outcome = require(guard, Fault::FloatCast, Condition::Converts(target), value, true);
    let result = outcome.replace(&guard.builder, saturated, plain);
    if !outcome.goes_on() {
        saturated.erase_if_dead();
    }

    let Some(enumeration) = enumeration else { return result };
    // A value that does not even fit the underlying type is one violation, not two.
    let judged = outcome.replace(&guard.builder, plain.ty().zero(), plain);
    let wraps = require_enumerable(guard, judged, target.is_signed, enumeration);
    if wraps { wrap(&guard.builder, result, enumeration) } else { result }
}

/// For a conversion that has been made already, so that it has no replacement.
pub fn report_unless_converts(guard: &mut Guard, value: Value, target: Integer) {
    if guard.checks(Fault::FloatCast) {
        require(guard, Fault::FloatCast, Condition::Converts(target), value, true);
    }
}

pub fn integer_to_enum(
    guard: &mut Guard,
    value: Value,
    is_signed: bool,
    target: Integer,
    enumeration: Integer,
) -> Option<Value> {
    require_enumerable(guard, value, is_signed, enumeration).then(|| {
        let stored = guard.builder.resize(value, value.ty().with_bits(target.bits), is_signed);
        wrap(&guard.builder, stored, enumeration)
    })
}

/// The conversion is defined, so it stays as it is.
pub fn narrow(guard: &mut Guard, value: Value, is_signed: bool, test: StoreTest) {
    let StoreTest { fault, change, target, .. } = test;
    // A truncation keeps the bits if it keeps the value that they have under the target's sign.
    let reads_as_signed = if change == Change::OfBits { target.is_signed } else { is_signed };
    if change != Change::OfSign && target.bits < i128::BITS {
        require(guard, fault, within(value, reads_as_signed, target), value, is_signed);
        return;
    }
    let builder = &guard.builder;
    let stored = builder.resize(value, value.ty().with_bits(target.bits), is_signed);
    let changed = if change == Change::OfSign {
        let is_negative = |number: Value, is_signed| match is_signed {
            true => builder.compare(IntPredicate::SLT, number, number.ty().zero()),
            false => builder.boolean(false),
        };
        builder.xor(is_negative(value, is_signed), is_negative(stored, target.is_signed))
    } else {
        // The ends are too large for a range, so the two values are compared in a wider type.
        let wide = value.ty().with_bits(value.bits().max(target.bits) + 1);
        builder.compare(
            IntPredicate::NE,
            builder.resize(stored, wide, target.is_signed),
            builder.resize(value, wide, reads_as_signed),
        )
    };
    guard.require(Claim {
        fault,
        condition: Condition::Within { bounds: (0, 0), is_signed: false },
        operands: &[changed, value],
        operation: Operation::Convert,
        words: &[Word::Operand(1)],
        types: [type_of(value, is_signed), OperandType::ABSENT],
    });
}

pub(super) fn within(value: Value, is_signed: bool, target: Integer) -> Condition {
    let (values, own) = (target.range(), Integer { bits: value.bits(), is_signed }.range());
    Condition::Within { bounds: (values.0.max(own.0), values.1.min(own.1)), is_signed }
}

fn require_enumerable(
    guard: &mut Guard,
    value: Value,
    is_signed: bool,
    enumeration: Integer,
) -> bool {
    require(guard, Fault::EnumCast, within(value, is_signed, enumeration), value, is_signed)
        .goes_on()
}

pub(super) fn require(
    guard: &mut Guard,
    fault: Fault,
    condition: Condition,
    value: Value,
    is_signed: bool,
) -> Outcome {
    guard.require(Claim {
        fault,
        condition,
        operands: &[value],
        operation: Operation::Convert,
        words: &[Word::Operand(0)],
        types: [type_of(value, is_signed), OperandType::ABSENT],
    })
}

/// The result for a value that does not fit: the nearer end, or zero for NaN.
fn saturate(builder: &Builder, value: Value, target: Integer) -> Value {
    let ty = builder.integer_type(target.bits);
    let compared = |predicate| builder.compare_floats(predicate, value, value.ty().zero());
    let (greatest, otherwise) = match target.is_signed {
        true => (
            ty.signed_max(),
            builder.select(compared(FloatPredicate::OLT), ty.signed_min(), ty.zero()),
        ),
        false => (ty.constant(-1), ty.zero()),
    };
    builder.select(compared(FloatPredicate::OGT), greatest, otherwise)
}

pub(super) fn wrap(builder: &Builder, stored: Value, enumeration: Integer) -> Value {
    let narrow = builder.resize(stored, builder.integer_type(enumeration.bits), false);
    builder.resize(narrow, stored.ty(), enumeration.is_signed)
}
