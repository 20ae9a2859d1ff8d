//! The floating-point checks, by the rule of P3899: a zero divisor, and otherwise exactly what
//! IEEE 754 calls overflow or invalid.
//!
//! They look at the bits of the result and the operands, which raises no floating-point flag and
//! which `-ffast-math` cannot fold. The result stays as it is.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};

use super::claim::{Claim, type_of};
use super::guard::Guard;
use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::IntPredicate::{self, EQ, UGT, ULT};
use crate::llvm::{Builder, Opcode, Value};

/// Without their signs, the bits of floats are ordered: finite, infinity, signalling NaN, quiet NaN.
fn compare(builder: &Builder, value: Value, predicate: IntPredicate, number: f64) -> Value {
    let ty = builder.integer_type(value.bits());
    let magnitude = |value| builder.and(builder.cast(Opcode::BitCast, value, ty), ty.signed_max());
    builder.compare(predicate, magnitude(value), magnitude(value.ty().floating(number)))
}

pub fn arithmetic(guard: &mut Guard, operation: Operation, operands: &[Value], result: Value) {
    let builder = &guard.builder;
    let any = |test: &dyn Fn(Value) -> Value| {
        operands.iter().fold(builder.boolean(false), |any, &operand| builder.or(any, test(operand)))
    };
    let is_nan = |value| compare(builder, value, UGT, f64::INFINITY);
    let by_zero = match operation {
        Operation::Divide => compare(builder, operands[1], EQ, 0.0),
        _ => builder.boolean(false),
    };

    let was_special = any(&|operand| builder.not(compare(builder, operand, ULT, f64::INFINITY)));
    let overflows = builder.and(
        compare(builder, result, EQ, f64::INFINITY),
        builder.not(builder.or(was_special, by_zero)),
    );
    let signals =
        any(&|operand| builder.and(is_nan(operand), compare(builder, operand, ULT, f64::NAN)));
    let mut is_invalid =
        builder.or(signals, builder.and(is_nan(result), builder.not(any(&is_nan))));
    if guard.checks(Fault::FloatDivideByZero) {
        is_invalid = builder.and(is_invalid, builder.not(by_zero));
    }

    let faults = [
        (Fault::FloatDivideByZero, by_zero),
        (Fault::FloatOverflow, overflows),
        (Fault::FloatInvalid, is_invalid),
    ];
    for (fault, violated) in faults {
        guard.report_unless(Claim {
            fault,
            condition: Condition::Holds,
            operands: &[guard.builder.not(violated), operands[0], operands[1]],
            operation,
            words: &[Word::Operand(1), Word::Operand(2)],
            types: [type_of(operands[0], true); 2],
        });
    }
}

pub fn conversion(
    guard: &mut Guard,
    fault: Fault,
    (source, is_signed): (Value, bool),
    result: Value,
) {
    let builder = &guard.builder;
    let mut overflows = compare(builder, result, EQ, f64::INFINITY);
    if source.ty().is_floating() {
        overflows = builder.and(overflows, compare(builder, source, ULT, f64::INFINITY));
    }
    guard.report_unless(Claim {
        fault,
        condition: Condition::Holds,
        operands: &[builder.not(overflows), source],
        operation: Operation::Convert,
        words: &[Word::Operand(1)],
        types: [type_of(source, is_signed), OperandType::ABSENT],
    });
}
