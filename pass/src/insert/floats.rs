//! Locates floating-point arithmetic, and the conversions to and from floating types.

use std::collections::HashSet;
use std::iter::successors;

use obcheck_abi::Fault;
use obcheck_abi::site::Operation;
use obcheck_front::{Integer, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use super::marker::NumberMarker;
use crate::checks::{conversion, floating};
use crate::llvm::{Kind, Opcode, Value};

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
    let converts =
        |&user: &Value| is(user, Opcode::FPToSI, "fptosi") || is(user, Opcode::FPToUI, "fptoui");
    let instruction = successors(Some(marker.carrier), floating_user)
        .find_map(|value| value.users().find(converts))
        .filter(|instruction| instruction.bits() == target.bits)
        .ok_or(Skip::Unrecognised)?;
    let source = instruction.operand(0);
    let source = if source == marker.carrier { marker.operand() } else { source };
    let mut guard = inserter.guard(instruction, &marked.origin);
    instruction.replace_and_erase(conversion::float_to_integer(&mut guard, source, target, values));
    Ok(())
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

fn after(instruction: Value) -> Value {
    instruction.next().expect("a block ends with a terminator")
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
