//! Locates floating-point arithmetic, and the conversions to and from floating types.

use std::collections::HashSet;
use std::iter::successors;

use obcheck_abi::Fault;
use obcheck_abi::site::Operation;
use obcheck_front::{Integer, Skip};

use super::atomics;
use super::inserter::{Inserter, Located};
use super::integers::after;
use super::marked::Marked;
use super::marker::{self, NumberMarker};
use crate::checks::{conversion, floating};
use crate::llvm::{Block, Builder, FloatPredicate, Kind, Opcode, Value};

/// The contracted operations that have been checked. Each has two markers.
#[derive(Default)]
pub struct Fused(HashSet<Value>);

pub fn sum(
    inserter: &mut Inserter,
    fused: &mut Fused,
    marked: &Marked,
    marker: &NumberMarker,
    bits: u32,
) -> Located {
    let adds = |it| !matches!(it, Operation::Multiply | Operation::Divide);
    let instruction = find(marker, |_, user| arithmetic(user).is_some_and(adds))?;
    check_arithmetic(inserter, fused, marked, instruction, bits)
}

pub fn product(
    inserter: &mut Inserter,
    fused: &mut Fused,
    marked: &Marked,
    marker: &NumberMarker,
    bits: u32,
) -> Located {
    // A division with the operand on its left is another marker.
    let instruction = find(marker, |operand, user| {
        arithmetic(user).is_some_and(|it| it != Operation::Divide || user.operand(1) == operand)
    })?;
    check_arithmetic(inserter, fused, marked, instruction, bits)
}

pub fn narrowing(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    fault: Fault,
) -> Located {
    let instruction = find(marker, |_, user| is(user, Opcode::FPTrunc, "fptrunc"))?;
    check_conversion(inserter, marked, instruction, fault, false);
    Ok(())
}

pub fn from_integer(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    is_signed: bool,
) -> Located {
    let instruction = find(marker, |_, _| true)?;
    check_conversion(inserter, marked, instruction, Fault::IntegerToFloat, is_signed);
    Ok(())
}

/// In `i += x * y` the marker is on `y`, so floating arithmetic may lie before the conversion.
pub fn to_integer(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    target: Integer,
    values: Option<Integer>,
) -> Located {
    if marker.has_two_parts() {
        return complex_to_integer(inserter, marked, marker, target);
    }
    let Some(instruction) = conversion_after(marker, target)? else { return Ok(()) };
    let source = instruction.operand(0);
    let source = if source == marker.carrier { marker.operand() } else { source };
    if target.is_signed && source.is_instruction() {
        source.operands().collect::<Vec<_>>().into_iter().for_each(atomics::restore_sign);
    }
    let mut guard = inserter.guard(instruction, &marked.origin);
    instruction.replace_and_erase(conversion::float_to_integer(&mut guard, source, target, values));
    Ok(())
}

/// Complex arithmetic may branch, call the library and pass through memory, so this takes the next
/// conversion that has no marker of its own. A complex target has a second one just after it.
fn complex_to_integer(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    target: Integer,
) -> Located {
    let is_marked_otherwise = |source: Value| {
        let neutral = is(source, Opcode::FDiv, "fdiv").then(|| source.operand(1));
        neutral.filter(|&it| it != marker.carrier.operand(1) && it.is_instruction()).is_some_and(
            |it| is(it, Opcode::UIToFP, "uitofp") && marker::number(it.operand(0)).is_some(),
        )
    };
    let is_wanted = |it: &Value| {
        converts(it) && it.bits() == target.bits && !is_marked_otherwise(it.operand(0))
    };
    let mut later = marker.carrier.block().onwards().flat_map(Block::instructions);
    _ = later.find(|&it| it == marker.carrier);
    let first = later.find(|it| is_wanted(it) || saturates(it)).ok_or(Skip::Unrecognised)?;
    for instruction in [first, after(first)].into_iter().take_while(is_wanted) {
        let mut guard = inserter.guard(instruction, &marked.origin);
        let result = conversion::float_to_integer(&mut guard, instruction.operand(0), target, None);
        instruction.replace_and_erase(result);
    }
    Ok(())
}

fn saturates(instruction: &Value) -> bool {
    instruction.calls_intrinsic("fptosi.sat") || instruction.calls_intrinsic("fptoui.sat")
}

fn converts(&instruction: &Value) -> bool {
    is(instruction, Opcode::FPToSI, "fptosi") || is(instruction, Opcode::FPToUI, "fptoui")
}

/// For `atomic += x` Clang converts `x` alone, to an unsigned type, and adds that. What has to fit is
/// the sum, which is known only after the update.
pub fn atomic_sum(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    target: Integer,
    subtracts: bool,
) -> Located {
    let Some(conversion) = conversion_after(marker, target)? else { return Ok(()) };
    // With -ftrapv, Clang computes the sum in a loop instead.
    let Some(update) = atomics::update_by(conversion) else {
        return to_integer(inserter, marked, marker, target, None);
    };
    let amount = conversion.operand(0);
    let mut guard = inserter.guard(after(update), &marked.origin);
    let to_float = if target.is_signed { Opcode::SIToFP } else { Opcode::UIToFP };
    let old = guard.builder.cast(to_float, update, amount.ty());
    let opcode = if subtracts { Opcode::FSub } else { Opcode::FAdd };
    let sum = guard.builder.binary(opcode, old, amount);
    conversion::report_unless_converts(&mut guard, sum, target);

    // The amount may be negative, which would make Clang's own conversion poison.
    let builder = Builder::before(conversion);
    let is_negative = builder.compare_floats(FloatPredicate::OLT, amount, amount.ty().zero());
    let [negative, positive] =
        [true, false].map(|is_signed| builder.float_to_integer(amount, conversion.ty(), is_signed));
    conversion.replace_and_erase(builder.freeze(builder.select(is_negative, negative, positive)));
    Ok(())
}

/// None if the conversion saturates, as it does under -fno-strict-float-cast-overflow.
fn conversion_after(marker: &NumberMarker, target: Integer) -> Result<Option<Value>, Skip> {
    let instruction = successors(Some(marker.carrier), floating_user)
        .find_map(|value| value.users().find(|user| converts(user) || saturates(user)))
        .filter(|instruction| instruction.bits() == target.bits)
        .ok_or(Skip::Unrecognised)?;
    Ok(Some(instruction).filter(converts))
}

fn floating_user(value: &Value) -> Option<Value> {
    value.users().find(|user| user.ty().is_floating() && !user.is(Opcode::Phi))
}

/// The first instruction after the marker that `is_wanted` accepts, given its operand and itself. The
/// marker may lie deep in the right operand, and under other markers.
fn find(marker: &NumberMarker, is_wanted: impl Fn(Value, Value) -> bool) -> Result<Value, Skip> {
    let chain = || successors(Some(marker.carrier), floating_user);
    let found = chain().zip(chain().skip(1)).find(|&(operand, user)| is_wanted(operand, user));
    let (_, instruction) = found.ok_or(Skip::Unrecognised)?;
    let is_double_double = |value: Value| value.ty().kind() == Kind::LLVMPPC_FP128TypeKind;
    if is_double_double(instruction) || is_double_double(instruction.operand(0)) {
        return Err(Skip::DoubleDouble);
    }
    Ok(instruction)
}

fn check_conversion(
    inserter: &mut Inserter,
    marked: &Marked,
    instruction: Value,
    fault: Fault,
    source_is_signed: bool,
) {
    if marked.is_checked() {
        instruction.drop_promises();
        let mut guard = inserter.guard(after(instruction), &marked.origin);
        floating::conversion(
            &mut guard,
            fault,
            (instruction.operand(0), source_is_signed),
            instruction,
        );
    }
}

/// `bits` is the size of the type that the source computes in.
fn check_arithmetic(
    inserter: &mut Inserter,
    fused: &mut Fused,
    marked: &Marked,
    instruction: Value,
    bits: u32,
) -> Located {
    let mut operation = arithmetic(instruction).ok_or(Skip::Unrecognised)?;
    // A product that is contracted with a sum is checked with it, once.
    if is_to_be_fused(instruction) || !fused.0.insert(instruction) || !marked.is_checked() {
        return Ok(());
    }
    let mut operands: Vec<Value> =
        instruction.operands().filter(|operand| operand.ty().is_floating()).collect();
    let product = operands
        .iter()
        .position(|&operand| is_to_be_fused(operand))
        .map(|index| operands.remove(index));
    if let Some(product) = product {
        operands.splice(0..0, product.operands());
        operation = Operation::MultiplyAdd;
    }
    // A 16-bit type is computed as `float`, and overflows when it is narrowed again.
    let is_promoted = instruction.bits() > bits;
    let narrowed =
        instruction.only_user().filter(|&user| is_promoted && is(user, Opcode::FPTrunc, "fptrunc"));
    let result = narrowed.unwrap_or(instruction);

    // Under -ffinite-math-only the very results to be tested would be poison.
    [instruction, result].into_iter().chain(product).for_each(Value::drop_promises);
    floating::arithmetic(
        &mut inserter.guard(after(result), &marked.origin),
        operation,
        &operands,
        result,
    );
    Ok(())
}

fn is(instruction: Value, opcode: Opcode, strict: &str) -> bool {
    instruction.is(opcode)
        || instruction.calls_intrinsic(&format!("experimental.constrained.{strict}"))
}

fn arithmetic(instruction: Value) -> Option<Operation> {
    if ["fmuladd", "experimental.constrained.fmuladd"]
        .iter()
        .any(|name| instruction.calls_intrinsic(name))
    {
        return Some(Operation::MultiplyAdd);
    }
    let operations = [
        (Opcode::FAdd, "fadd", Operation::Add),
        (Opcode::FSub, "fsub", Operation::Subtract),
        (Opcode::FMul, "fmul", Operation::Multiply),
        (Opcode::FDiv, "fdiv", Operation::Divide),
    ];
    operations
        .into_iter()
        .find(|&(opcode, strict, _)| is(instruction, opcode, strict))
        .map(|found| found.2)
}

/// With `-ffp-contract=fast` the back end fuses a product with its sum, unless it has another use.
fn is_to_be_fused(product: Value) -> bool {
    let fuses = |sum: Value| {
        matches!(sum.opcode(), Some(Opcode::FAdd | Opcode::FSub))
            && sum.allows_contraction()
            && sum.operands().find(|operand| operand.is(Opcode::FMul)) == Some(product)
    };
    product.is(Opcode::FMul)
        && product.allows_contraction()
        && product.only_user().is_some_and(fuses)
}
