//! Locates the arithmetic, shifts and conversions of integers.

use obcheck_front::operation::{Computation, Operator, ShiftLimit};
use obcheck_front::{Behaviour, Integer, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use super::overflow_test::{self, tests_overflow};
use crate::checks::overflow::{self, Overflow};
use crate::checks::{Guard, Origin, conversion, division, shift};
use crate::condition::{Arithmetic, ShiftRule, arithmetic};
use crate::llvm::{Builder, Opcode, Value};

pub fn arithmetic(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    operator: Operator,
    how: Computation,
) -> Located {
    let (which, is_postfix) = match operator {
        Operator::Add => (Arithmetic::Add, false),
        Operator::Subtract | Operator::Negate => (Arithmetic::Subtract, false),
        Operator::Multiply => (Arithmetic::Multiply, false),
        Operator::PostIncrement => (Arithmetic::Add, true),
        Operator::PostDecrement => (Arithmetic::Subtract, true),
    };
    // The marker of `x++` is on its result, the old value, from which the new one is computed.
    let (operand, used) =
        (marker.operand(), if is_postfix { marker.operand() } else { marker.carrier });
    if how.overflow != Behaviour::None
        && let Some(test) = used.users().find(tests_overflow)
    {
        overflow_test::remove(test);
    }
    let plain = match is_postfix {
        true => used.users().find(|user| user.is(Opcode::Add) || user.is(Opcode::Sub)),
        false => with_right_operand(used, &[arithmetic::opcode(which)]).ok().map(|it| it.0),
    };
    let instruction =
        plain.or_else(|| used.users().find(tests_overflow)).ok_or(Skip::Unrecognised)?;

    let fault = how.overflow_fault(marked.marks.language);
    replace_and_store(inserter, marked, instruction, how, |guard| {
        // Without a fault the marker is there only for the store.
        let overflow = Overflow { fault: fault?, is_signed: how.ty.is_signed };
        let wrapped = match operator {
            Operator::Negate => overflow::negate(guard, operand, overflow),
            _ if is_postfix => {
                overflow::binary(guard, which, operand, operand.ty().constant(1), overflow)
            }
            _ => overflow::binary(guard, which, instruction.operand(0), operand, overflow),
        };
        // Another tool's test of the overflow stays as it is.
        wrapped.filter(|_| plain.is_some())
    });
    Ok(())
}

pub fn division(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    how: Computation,
) -> Located {
    let divisions = [Opcode::SDiv, Opcode::UDiv, Opcode::SRem, Opcode::URem];
    let (instruction, opcode) = with_right_operand(marker.carrier, &divisions)?;
    replace_and_store(inserter, marked, instruction, how, |guard| {
        division::check(
            guard,
            opcode,
            instruction.operand(0),
            marker.operand(),
            how.quotient_fault(),
        )
    });
    Ok(())
}

pub fn shift(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    how: Computation,
    count_is_signed: bool,
    limit: Option<ShiftLimit>,
) -> Located {
    let in_shifted_type = resized(marker.carrier, how.ty.bits)?;
    let (instruction, opcode) =
        with_right_operand(in_shifted_type, &[Opcode::Shl, Opcode::LShr, Opcode::AShr])?;
    let rule = limit.map(|limit| match limit {
        ShiftLimit::BelowSign => (limit.fault(), ShiftRule::BelowSign),
        ShiftLimit::IntoSign => (limit.fault(), ShiftRule::IntoSign),
        ShiftLimit::KeepsBits => (limit.fault(), ShiftRule::Unsigned),
    });
    replace_and_store(inserter, marked, instruction, how, |guard| {
        shift::check(
            guard,
            opcode,
            instruction.operand(0),
            (marker.operand(), count_is_signed),
            rule,
        )
    });
    Ok(())
}

pub fn bitwise(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    how: Computation,
) -> Located {
    let (result, _) = with_right_operand(marker.carrier, &[Opcode::And, Opcode::Or, Opcode::Xor])?;
    check_store(inserter, marked, how, result, result, &[]);
    Ok(())
}

pub fn conversion(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    how: Computation,
) -> Located {
    check_store(inserter, marked, how, marker.operand(), marker.carrier, &[]);
    Ok(())
}

pub fn absolute(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    let users = || marker.carrier.users();
    let call = users().find(|user| user.callee().is_some() && !user.is_instrumentation());
    let instruction = call.or_else(|| users().find(tests_overflow)).ok_or(Skip::Unrecognised)?;
    let wrapped =
        overflow::absolute(&mut inserter.guard(instruction, &marked.origin), marker.operand());
    // A call of the library's function stays as it is, and so does another tool's test.
    if let Some(wrapped) = wrapped.filter(|_| instruction.calls_intrinsic("abs")) {
        instruction.replace_and_erase(wrapped);
    }
    Ok(())
}

pub fn to_enum(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    source_is_signed: bool,
    target: Integer,
    values: Integer,
) -> Located {
    let converted = resized(marker.carrier, target.bits)?;
    let mut guard = inserter.guard(converted, &marked.origin);
    let wrapped =
        conversion::integer_to_enum(&mut guard, marker.operand(), source_is_signed, target, values);
    if let Some(wrapped) = wrapped {
        converted.replace_uses(wrapped);
        if converted != marker.carrier {
            converted.erase();
        }
    }
    Ok(())
}

/// Runs `check` before the instruction, puts any replacement in its place, and checks the store.
fn replace_and_store(
    inserter: &mut Inserter,
    marked: &Marked,
    instruction: Value,
    how: Computation,
    check: impl FnOnce(&mut Guard) -> Option<Value>,
) {
    let mut guard = inserter.guard(instruction, &marked.origin);
    let (replacement, violations) = (check(&mut guard), guard.violations);
    check_store(
        inserter,
        marked,
        how,
        replacement.unwrap_or(instruction),
        instruction,
        &violations,
    );
    if let Some(replacement) = replacement {
        instruction.replace_and_erase(replacement);
    }
}

/// Checks, just `after` the instruction, that a result fits where it is stored.
fn check_store(
    inserter: &mut Inserter,
    marked: &Marked,
    how: Computation,
    result: Value,
    after: Value,
    violations: &[Value],
) {
    let Some((fault, store)) = how.store_fault().zip(how.store.get()) else { return };
    let place = after.next().expect("a block ends with a terminator");
    let builder = Builder::before(place);
    // A result that has been reported is one violation, not two.
    let value = violations
        .iter()
        .fold(result, |value, &failed| builder.select(failed, value.ty().zero(), value));
    let origin =
        Origin { type_name: marked.marks.type_name(store.type_name), ..marked.origin.clone() };
    conversion::narrow(
        &mut inserter.guard(place, &origin),
        value,
        how.ty.is_signed,
        store.ty,
        fault,
    );
}

fn with_right_operand(value: Value, opcodes: &[Opcode]) -> Result<(Value, Opcode), Skip> {
    let found = value.users().find_map(|user| {
        let opcode = user.opcode().filter(|opcode| opcodes.contains(opcode))?;
        (user.operand(1) == value && !user.is_instrumentation()).then_some((user, opcode))
    });
    found.ok_or(Skip::Unrecognised)
}

/// The value itself if it has so many bits, or else its conversion to them.
fn resized(value: Value, bits: u32) -> Result<Value, Skip> {
    let converts = |user: &Value| {
        matches!(user.opcode(), Some(Opcode::ZExt | Opcode::SExt | Opcode::Trunc))
            && user.bits() == bits
            && !user.is_instrumentation()
    };
    if value.bits() == bits {
        Ok(value)
    } else {
        value.users().find(converts).ok_or(Skip::Unrecognised)
    }
}
