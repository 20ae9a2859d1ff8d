//! Division and shifts of vectors. One lane stands for all in the scalar check, so an operation has
//! one assertion for each fault however long its vectors are.

use obcheck_abi::Fault;

use super::guard::Guard;
use super::{division, shift};
use crate::llvm::IntPredicate::EQ;
use crate::llvm::{Builder, Opcode, Value};

/// Checks the first lane that fails. Each lane is replaced as in `division::check`.
pub fn division(
    guard: &mut Guard,
    opcode: Opcode,
    dividends: Value,
    divisors: Value,
) -> Option<Value> {
    let is_signed = matches!(opcode, Opcode::SDiv | Opcode::SRem);
    let overflow = is_signed.then_some(Fault::QuotientOverflow);
    let (ty, lane) = (dividends.ty(), dividends.ty().lane());
    let builder = &guard.builder;
    let [dividends, divisors] = [dividends, divisors].map(|it| builder.freeze(it));
    let equal = |vector, number| builder.compare_lanes(EQ, vector, builder.splat(number, ty));
    let by_zero = equal(divisors, lane.zero());
    let mut failures = vec![(Fault::DivideByZero, by_zero)];
    failures.extend(overflow.map(|fault| {
        let ends = [equal(dividends, lane.signed_min()), equal(divisors, lane.constant(-1))];
        (fault, builder.binary(Opcode::And, ends[0], ends[1]))
    }));
    let any_that = |counts: &dyn Fn(Fault) -> bool| {
        let counted = failures.iter().filter(|it| counts(it.0)).map(|it| it.1);
        counted.reduce(|one, other| builder.binary(Opcode::Or, one, other))
    };
    let stopping = any_that(&|fault| guard.checks(fault) && !guard.goes_on_after(fault));
    let checked = any_that(&|fault| guard.checks(fault));
    let replaced = any_that(&|fault| guard.goes_on_after(fault));

    if let Some(checked) = checked {
        // A fault that stops the program must not hide behind one after which it goes on.
        let reported = match stopping.filter(|_| replaced.is_some()) {
            Some(stopping) => builder.select(builder.greatest_lane(stopping), stopping, checked),
            None => checked,
        };
        let index = builder.first_true_lane(reported);
        let [dividend, divisor] = [dividends, divisors].map(|it| builder.lane(it, index));
        // The scalar replacement is dead code, as each lane gets its own.
        _ = division::check(guard, opcode, dividend, divisor, overflow);
    }

    let builder = &guard.builder;
    let divisors = builder.select_lanes(replaced?, builder.splat(lane.constant(1), ty), divisors);
    let results = builder.binary(opcode, dividends, divisors);
    let is_quotient = matches!(opcode, Opcode::SDiv | Opcode::UDiv);
    Some(builder.select_lanes(by_zero, if is_quotient { ty.zero() } else { dividends }, results))
}

/// Checks the greatest count. As unsigned, a negative count is greater than any valid one.
pub fn shift(
    guard: &mut Guard,
    opcode: Opcode,
    values: Value,
    (counts, is_signed): (Value, bool),
) -> Option<Value> {
    let counts = guard.builder.freeze(counts);
    if guard.checks(Fault::ShiftExponent) {
        let greatest = guard.builder.greatest_lane(counts);
        shift::require_count(guard, opcode, values.ty().lane(), (greatest, is_signed));
    }
    guard.goes_on_after(Fault::ShiftExponent).then(|| {
        let counts = modulo_width(&guard.builder, counts, is_signed, values);
        guard.builder.binary(opcode, values, counts)
    })
}

/// Clang allows only a power of two as the width of a lane, so the remainder is the low bits.
fn modulo_width(builder: &Builder, counts: Value, is_signed: bool, values: Value) -> Value {
    let (ty, lane) = (values.ty(), values.ty().lane());
    let mask = builder.splat(lane.constant((lane.bits() - 1).into()), ty);
    builder.binary(Opcode::And, builder.resize_lanes(counts, ty, is_signed), mask)
}
