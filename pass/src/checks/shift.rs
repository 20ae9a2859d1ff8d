//! shift-exponent and shift-base.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};
use obcheck_front::Integer;

use super::claim::{Claim, type_of};
use super::guard::{Guard, Outcome};
use crate::assertion::Word;
use crate::condition::{Condition, ShiftRule};
use crate::llvm::{Builder, IntPredicate, Opcode, Type, Value};

/// The count is in its own type. There is a `rule` only if the value may not be shifted at will.
pub fn check(
    guard: &mut Guard,
    opcode: Opcode,
    value: Value,
    (count, is_signed): (Value, bool),
    rule: Option<(Fault, ShiftRule)>,
) -> Option<Value> {
    let ty = value.ty();
    let rule = rule.filter(|&(fault, _)| guard.checks(fault) || guard.goes_on_after(fault));
    let exponent = require_count(guard, opcode, ty, (count, is_signed));
    if !exponent.goes_on() && rule.is_none() {
        return None;
    }
    let count = match exponent.goes_on() {
        true => modulo_width(&guard.builder, count, is_signed, ty),
        false => guard.builder.resize(count, ty, false),
    };

    let base = rule.map_or(Outcome::Passed, |(fault, rule)| {
        // A bad count is one violation, not two.
        let judged = exponent.replace(&guard.builder, ty.zero(), value);
        guard.require(Claim {
            fault,
            condition: Condition::ShiftFits(rule),
            operands: &[judged, count],
            operation: operation(opcode),
            words: &[Word::Operand(0), Word::Operand(1)],
            types: [type_of(value, rule != ShiftRule::Unsigned), type_of(count, false)],
        })
    });
    (exponent.goes_on() || base.goes_on()).then(|| guard.builder.binary(opcode, value, count))
}

/// The count must be less than the width of the `shifted` type, and not negative.
pub(super) fn require_count(
    guard: &mut Guard,
    opcode: Opcode,
    shifted: Type,
    (count, is_signed): (Value, bool),
) -> Outcome {
    let bits = shifted.bits();
    let greatest = Integer { bits: count.bits(), is_signed }.range().1;
    guard.require(Claim {
        fault: Fault::ShiftExponent,
        condition: Condition::Within { bounds: (0, greatest.min((bits - 1).into())), is_signed },
        operands: &[count],
        operation: operation(opcode),
        words: &[Word::Operand(0)],
        types: [type_of(count, is_signed), OperandType { bits, ..OperandType::ABSENT }],
    })
}

fn operation(opcode: Opcode) -> Operation {
    if opcode == Opcode::Shl { Operation::ShiftLeft } else { Operation::ShiftRight }
}

/// The count modulo the width, never negative, in the shifted type.
fn modulo_width(builder: &Builder, count: Value, is_signed: bool, shifted: Type) -> Value {
    let width = i128::from(shifted.bits());
    if shifted.bits().is_power_of_two() {
        return builder.and(builder.resize(count, shifted, is_signed), shifted.constant(width - 1));
    }
    // No type has 2^24 bits, so 32 leave room for the width as a positive number.
    let ty = shifted.with_bits(count.bits().max(32));
    let (count, width) = (builder.resize(count, ty, is_signed), ty.constant(width));
    let mut rest =
        builder.binary(if is_signed { Opcode::SRem } else { Opcode::URem }, count, width);
    if is_signed {
        let is_negative = builder.compare(IntPredicate::SLT, rest, ty.zero());
        rest = builder.select(is_negative, builder.add(rest, width), rest);
    }
    builder.resize(rest, shifted, false)
}
