//! Locates the arithmetic, shifts and conversions of integers.

use obcheck_abi::Fault;
use obcheck_front::operation::{Computation, Operator, ShiftLimit, StoreTest, signed_overflow};
use obcheck_front::{Behaviour, Integer, Skip};

use super::atomics;
use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use super::overflow_test::{self, tests_overflow};
use crate::checks::overflow::{self, Overflow};
use crate::checks::{Guard, Origin, conversion, division, shift};
use crate::condition::{Arithmetic, ShiftRule, arithmetic};
use crate::llvm::{Builder, Opcode, Value};

pub const DIVISIONS: [Opcode; 4] = [Opcode::SDiv, Opcode::UDiv, Opcode::SRem, Opcode::URem];
pub const SHIFTS: [Opcode; 3] = [Opcode::Shl, Opcode::LShr, Opcode::AShr];

pub fn arithmetic(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    operator: Operator,
    how: Computation,
) -> Located {
    let (which, is_postfix) = meaning(operator);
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

/// The sum is computed again for the checks, as Clang's own may be narrow or part of an atomic update.
pub fn defined_sum(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    operator: Operator,
    how: Computation,
) -> Located {
    let (which, is_postfix) = meaning(operator);
    let adds = |it: &Value| it.is(Opcode::Add) || it.is(Opcode::Sub) || tests_overflow(it);
    let (old, sum) = if is_postfix {
        let old = marker.operand();
        let promoted = old.users().filter(|it| it.is(Opcode::ZExt) || it.is(Opcode::SExt));
        (old, [old].into_iter().chain(promoted).flat_map(Value::users).find(adds))
    } else if let Some(update) = atomics::update_by(marker.carrier) {
        (update, None)
    } else {
        let sum = marker.carrier.users().find(adds).ok_or(Skip::Unrecognised)?;
        (sum.operand(0), Some(sum))
    };
    // An atomic update tells its old value only afterwards.
    let place = sum.or_else(|| old.next()).ok_or(Skip::Unrecognised)?;
    let mut guard = inserter.guard(place, &marked.origin);
    let ty = guard.builder.integer_type(how.ty.bits);
    let is_signed = how.store.get().map_or(how.ty, |store| store.ty).is_signed;
    let old = guard.builder.resize(old, ty, is_signed);
    let amount = if is_postfix { ty.constant(1) } else { marker.operand() };
    if let Some(fault) = how.unsigned_fault().filter(|&fault| guard.checks(fault)) {
        _ = overflow::binary(&mut guard, which, old, amount, Overflow { fault, is_signed: false });
    }
    let result = arithmetic::wrapping(&guard.builder, which, old, amount);
    let violations = guard.violations;
    check_store(inserter, marked, how, result, place, &violations);
    if let Some(sum) = sum.filter(|_| how.overflow == Behaviour::Wrap) {
        overflow_test::remove_of_conversion(overflow_test::remove(sum));
    }
    Ok(())
}

/// The arithmetic of an operator, and whether the operator is postfix.
fn meaning(operator: Operator) -> (Arithmetic, bool) {
    match operator {
        Operator::Add => (Arithmetic::Add, false),
        Operator::Subtract | Operator::Negate => (Arithmetic::Subtract, false),
        Operator::Multiply => (Arithmetic::Multiply, false),
        Operator::PostIncrement => (Arithmetic::Add, true),
        Operator::PostDecrement => (Arithmetic::Subtract, true),
    }
}

pub fn division(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    how: Computation,
) -> Located {
    let (instruction, opcode) = with_right_operand(marker.carrier, &DIVISIONS)?;
    if how.overflow == Behaviour::Wrap {
        overflow_test::remove_of_quotient(marker.carrier);
    }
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
    let (instruction, opcode) = with_right_operand(in_shifted_type, &SHIFTS)?;
    if how.overflow == Behaviour::Wrap {
        overflow_test::remove_of_shifted_value(in_shifted_type);
    }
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
    if how.overflow == Behaviour::Wrap {
        overflow_test::remove_of_conversion(result);
    }
    let place = after(result);
    let violations = check_left_side(inserter, marked, how, result, place, Vec::new());
    check_store(inserter, marked, how, result, place, &violations);
    Ok(())
}

pub fn conversion(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    how: Computation,
) -> Located {
    if how.overflow == Behaviour::Wrap {
        overflow_test::remove_of_conversion(marker.carrier);
    }
    let overflowed = trapped_overflow(inserter, marker.operand());
    check_store(inserter, marked, how, marker.operand(), marker.carrier, overflowed.as_slice());
    Ok(())
}

/// Whether the arithmetic of a trap type has just been reported for giving this result.
fn trapped_overflow(inserter: &Inserter, result: Value) -> Option<Value> {
    let before = result.is_instruction().then(|| result.preceding().next())??;
    let assertion = inserter.sites.finder(inserter.unit)?.assertion(before)?;
    let (which, _) = assertion.site.condition.arithmetic()?;
    (assertion.site.record.shape.fault == Fault::OverflowBehavior
        && assertion.site.failure.goes_on()
        && arithmetic::is_computed_by(result, which, assertion.operand(0), assertion.operand(1)))
    .then_some(assertion.call)
}

pub fn absolute(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Located {
    let users = || marker.carrier.users();
    let call = users().find(|user| user.callee().is_some() && !user.is_instrumentation());
    let instruction = call.or_else(|| users().find(tests_overflow)).ok_or(Skip::Unrecognised)?;
    let mut guard = inserter.guard(instruction, &marked.origin);
    let fault = signed_overflow(marked.marks.language);
    let wrapped = overflow::absolute(&mut guard, marker.operand(), fault);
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
    if how.left_is_signed_atomic {
        atomics::restore_sign(instruction.operand(0));
    }
    if how.overflow == Behaviour::Wrap && how.store.get().is_some() {
        overflow_test::remove_of_conversion(instruction);
    }
    let mut guard = inserter.guard(instruction, &marked.origin);
    let (replacement, violations) = (check(&mut guard), guard.violations);
    if how.store.get().is_some() {
        let place = after(instruction);
        let result = replacement.unwrap_or_else(|| overflow_test::result(instruction));
        let violations = check_left_side(inserter, marked, how, instruction, place, violations);
        check_store(inserter, marked, how, result, place, &violations);
    }
    if let Some(replacement) = replacement {
        instruction.replace_and_erase(replacement);
    }
}

/// `signed += unsigned` converts its left side too, which a trap type checks. Returns the
/// `violations` of the operation so far, with this one.
fn check_left_side(
    inserter: &mut Inserter,
    marked: &Marked,
    how: Computation,
    instruction: Value,
    place: Value,
    mut violations: Vec<Value>,
) -> Vec<Value> {
    let loses_sign = |test: &StoreTest| test.target.is_signed && !how.ty.is_signed;
    let store_test = how.store_test(&marked.origin.policy);
    if let Some(test) = store_test.filter(|it| how.overflow == Behaviour::Trap && loses_sign(it)) {
        let mut guard = inserter.guard(place, &marked.origin);
        let left = zero_after(&guard.builder, &violations, instruction.operand(0));
        let test = StoreTest { target: how.ty, ..test };
        conversion::narrow(&mut guard, left, true, test);
        violations.append(&mut guard.violations);
    }
    violations
}

/// Zero passes every check, so an operation that has been reported is one violation, not two.
fn zero_after(builder: &Builder, violations: &[Value], value: Value) -> Value {
    violations.iter().fold(value, |value, &failed| builder.select(failed, value.ty().zero(), value))
}

/// Checks, just before `place`, that a result fits where it is stored.
fn check_store(
    inserter: &mut Inserter,
    marked: &Marked,
    how: Computation,
    result: Value,
    place: Value,
    violations: &[Value],
) {
    let Some(test) = how.store_test(&marked.origin.policy) else { return };
    let value = zero_after(&Builder::before(place), violations, result);
    let origin =
        Origin { type_name: marked.marks.type_name(test.type_name), ..marked.origin.clone() };
    conversion::narrow(&mut inserter.guard(place, &origin), value, how.ty.is_signed, test);
}

pub fn after(instruction: Value) -> Value {
    instruction.next().expect("a block ends with a terminator")
}

pub fn with_right_operand(value: Value, opcodes: &[Opcode]) -> Result<(Value, Opcode), Skip> {
    let found = value.users().find_map(|user| {
        let opcode = user.opcode().filter(|opcode| opcodes.contains(opcode))?;
        (user.operand(1) == value && !user.is_instrumentation()).then_some((user, opcode))
    });
    found.ok_or(Skip::Unrecognised)
}

/// The value itself if it or each of its lanes has so many bits, or else its conversion to them.
pub fn resized(value: Value, bits: u32) -> Result<Value, Skip> {
    let converts = |user: &Value| {
        matches!(user.opcode(), Some(Opcode::ZExt | Opcode::SExt | Opcode::Trunc))
            && user.ty().lane().bits() == bits
            && !user.is_instrumentation()
    };
    if value.ty().lane().bits() == bits {
        Ok(value)
    } else {
        value.users().find(converts).ok_or(Skip::Unrecognised)
    }
}
