//! Finds the arithmetic, shift or conversion that a marker on an integer operation stands for.

use obcheck_abi::Fault;

use super::marked::Marked;
use super::marker::NumberMarker;
use super::overflow_test::{self, tests_overflow};
use super::{Found, Inserter, Origin};
use crate::checks::{Operation, Overflow};
use crate::condition::{Arithmetic, ShiftRule, arithmetic};
use crate::frontend::facts::{Behaviour, Language, Mark, Operator};
use crate::frontend::faults;
use crate::llvm::{Builder, Opcode, Value};

pub(super) fn check(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) {
    let mark = marked.mark;
    let is_postfix = matches!(mark.operator, Operator::PostIncrement | Operator::PostDecrement);
    let computes = is_postfix
        || matches!(
            mark.operator,
            Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Negate
        );
    let operand = if is_postfix { marker.operand() } else { marker.carrier };
    if computes
        && mark.behaviour != Behaviour::None
        && let Some(test) = operand.users().find(tests_overflow)
    {
        overflow_test::remove(test);
    }
    let Some(found) = locate(mark, marker, marked.language) else {
        let bitwise = [Opcode::And, Opcode::Or, Opcode::Xor];
        match mark.operator {
            Operator::Convert => {
                check_store(inserter, marked, marker.operand(), marker.carrier, &[])
            }
            Operator::Bitwise => {
                if let Some((result, _)) = with_right_operand(marker.carrier, &bitwise) {
                    check_store(inserter, marked, result, result, &[]);
                }
            }
            _ => {}
        }
        return;
    };
    let checked = inserter.check(&found, marked.origin.clone());
    let result = checked.replacement.unwrap_or(found.instruction);
    check_store(inserter, marked, result, found.instruction, &checked.violations);
    if checked.replacement.is_some() && found.instruction != marker.carrier {
        found.instruction.erase();
    }
}

/// Checks, just `after` the instruction, that a result fits where it is stored.
fn check_store(
    inserter: &mut Inserter,
    marked: &Marked,
    result: Value,
    after: Value,
    violations: &[Value],
) {
    let mark = marked.mark;
    let fault = match mark.behaviour {
        _ if mark.stored.bits == 0 => return,
        Behaviour::Trap => Fault::OverflowBehavior,
        Behaviour::None if !mark.is_meant => Fault::ImplicitConversion,
        _ => return,
    };
    let instruction = after.next().expect("a block ends with a terminator");
    let builder = Builder::before(instruction);
    // A result that has been reported is one violation, not two.
    let value = violations
        .iter()
        .fold(result, |value, &failed| builder.select(failed, value.ty().zero(), value));
    let operation =
        Operation::Narrow { value, is_signed: mark.ty.is_signed, target: mark.stored, fault };
    let origin = Origin { type_name: marked.stored_type_name.clone(), ..marked.origin.clone() };
    inserter.check(&Found { operation, instruction, is_replaceable: false }, origin);
}

fn locate(mark: &Mark<u32>, marker: &NumberMarker, language: Language) -> Option<Found> {
    let (carrier, operand) = (marker.carrier, marker.operand());
    let unless_trap =
        |fault| if mark.behaviour == Behaviour::Trap { Fault::OverflowBehavior } else { fault };
    // A marker may be there only for the store that follows. A defined result is then kept.
    let is_unsigned = !mark.ty.is_signed && mark.behaviour == Behaviour::None;
    let fault =
        unless_trap(if is_unsigned { Fault::UnsignedOverflow } else { Fault::SignedOverflow });
    let overflow = Overflow {
        fault,
        is_signed: mark.ty.is_signed,
        is_checked: faults::possible(mark, language).any(|possible| possible == fault),
    };
    let binary = |arithmetic| {
        arithmetic_on(carrier, arithmetic, |left| Operation::Arithmetic {
            arithmetic,
            left,
            right: operand,
            overflow,
        })
    };
    match mark.operator {
        Operator::Add => binary(Arithmetic::Add),
        Operator::Subtract => binary(Arithmetic::Subtract),
        Operator::Multiply => binary(Arithmetic::Multiply),
        Operator::Negate => {
            arithmetic_on(carrier, Arithmetic::Subtract, |_| Operation::Negate(operand, overflow))
        }
        Operator::Absolute => absolute(carrier, operand),
        Operator::PostIncrement => step(operand, Arithmetic::Add, overflow),
        Operator::PostDecrement => step(operand, Arithmetic::Subtract, overflow),
        Operator::Divide | Operator::Remainder => {
            let divisions = [Opcode::SDiv, Opcode::UDiv, Opcode::SRem, Opcode::URem];
            let (instruction, opcode) = with_right_operand(carrier, &divisions)?;
            let operation = Operation::Divide {
                opcode,
                dividend: instruction.operand(0),
                divisor: operand,
                overflow: unless_trap(Fault::QuotientOverflow),
            };
            Some(Found { operation, instruction, is_replaceable: true })
        }
        Operator::ShiftLeft | Operator::ShiftRight => shift(mark, marker, language),
        Operator::FloatToInteger => float_to_integer(mark, marker),
        Operator::IntegerToEnum => {
            let instruction = if operand.bits() == mark.ty.bits {
                carrier
            } else {
                resized(carrier, mark.ty.bits)?
            };
            let operation = Operation::IntegerToEnum {
                value: operand,
                is_signed: mark.operand.is_signed,
                target: mark.ty,
                enumeration: mark.enumeration,
            };
            Some(Found { operation, instruction, is_replaceable: true })
        }
        _ => None,
    }
}

fn with_right_operand(value: Value, opcodes: &[Opcode]) -> Option<(Value, Opcode)> {
    value.users().find_map(|user| {
        let opcode = user.opcode().filter(|opcode| opcodes.contains(opcode))?;
        (user.operand(1) == value && !user.is_instrumentation()).then_some((user, opcode))
    })
}

fn resized(value: Value, bits: u32) -> Option<Value> {
    value.users().find(|user| {
        matches!(user.opcode(), Some(Opcode::ZExt | Opcode::SExt | Opcode::Trunc))
            && user.bits() == bits
            && !user.is_instrumentation()
    })
}

fn arithmetic_on(
    right: Value,
    arithmetic: Arithmetic,
    of_left: impl Fn(Value) -> Operation,
) -> Option<Found> {
    let plain = with_right_operand(right, &[arithmetic::opcode(arithmetic)]).map(|(user, _)| user);
    let instruction = plain.or_else(|| right.users().find(tests_overflow))?;
    Some(Found {
        operation: of_left(instruction.operand(0)),
        instruction,
        is_replaceable: plain.is_some(),
    })
}

fn absolute(carrier: Value, operand: Value) -> Option<Found> {
    let instruction =
        carrier.users().find(|user| user.callee().is_some() && !user.is_instrumentation());
    let instruction = instruction.or_else(|| carrier.users().find(tests_overflow))?;
    let is_replaceable = instruction.calls_intrinsic("abs");
    Some(Found { operation: Operation::Absolute(operand), instruction, is_replaceable })
}

/// The marker of `x++` is on its result, the old value, from which the new one is computed.
fn step(old: Value, arithmetic: Arithmetic, overflow: Overflow) -> Option<Found> {
    let is_plain = |user: Value| matches!(user.opcode(), Some(Opcode::Add | Opcode::Sub));
    let instruction = old.users().find(|user| is_plain(*user) || tests_overflow(user))?;
    let operation =
        Operation::Arithmetic { arithmetic, left: old, right: old.ty().constant(1), overflow };
    Some(Found { operation, instruction, is_replaceable: is_plain(instruction) })
}

fn shift(mark: &Mark<u32>, marker: &NumberMarker, language: Language) -> Option<Found> {
    let count = marker.operand();
    let in_shifted_type = if count.bits() == mark.ty.bits {
        marker.carrier
    } else {
        resized(marker.carrier, mark.ty.bits)?
    };
    let (instruction, opcode) =
        with_right_operand(in_shifted_type, &[Opcode::Shl, Opcode::LShr, Opcode::AShr])?;
    let is_limited = opcode == Opcode::Shl
        && mark.ty.is_signed
        && !language.is_cxx20
        && !language.signed_overflow_wraps;
    let rule = is_limited.then_some(if language.is_cxx {
        ShiftRule::IntoSign
    } else {
        ShiftRule::BelowSign
    });
    let value = instruction.operand(0);
    let operation =
        Operation::Shift { opcode, value, count, count_is_signed: mark.operand.is_signed, rule };
    Some(Found { operation, instruction, is_replaceable: true })
}

/// In `i += x * y` the marker is on `y`, so floating arithmetic may lie before the conversion.
fn float_to_integer(mark: &Mark<u32>, marker: &NumberMarker) -> Option<Found> {
    let converts = |user: &Value| {
        matches!(user.opcode(), Some(Opcode::FPToSI | Opcode::FPToUI))
            || user.calls_intrinsic("experimental.constrained.fptosi")
            || user.calls_intrinsic("experimental.constrained.fptoui")
    };
    let computes = |user: &Value| user.ty().is_floating() && !user.is(Opcode::Phi);
    let mut steps =
        std::iter::successors(Some(marker.carrier), |value| value.users().find(computes));
    let instruction = steps.find_map(|value| value.users().find(converts))?;
    let source = instruction.operand(0);
    let operation = Operation::FloatToInteger {
        value: if source == marker.carrier { marker.operand() } else { source },
        target: mark.ty,
        enumeration: Some(mark.enumeration).filter(|values| values.bits != 0),
    };
    (instruction.bits() == mark.ty.bits).then_some(Found {
        operation,
        instruction,
        is_replaceable: true,
    })
}
