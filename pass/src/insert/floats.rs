//! Finds the floating-point operation that a marker stands for.

use std::collections::HashSet;
use std::iter::successors;

use obcheck_abi::site::Operation;

use super::Inserter;
use super::marked::Marked;
use super::marker::NumberMarker;
use crate::checks::floating;
use crate::frontend::facts::Operator;
use crate::frontend::faults;
use crate::llvm::{Kind, Opcode, Value};

/// The contracted operations that have been checked. Each has two markers.
#[derive(Default)]
pub(super) struct Fused(HashSet<Value>);

pub(super) fn check(
    inserter: &mut Inserter,
    marked: &Marked,
    marker: &NumberMarker,
    fused: &mut Fused,
) -> Option<()> {
    let mark = marked.mark;
    // The marker may lie deep in the right operand, and under other markers.
    let next =
        |value: &Value| value.users().find(|user| user.ty().is_floating() && !user.is(Opcode::Phi));
    let mut steps =
        successors(Some(marker.carrier), next).zip(successors(next(&marker.carrier), next));
    let (_, instruction) =
        steps.find(|&(operand, user)| match (mark.operator, arithmetic(user)) {
            (Operator::FloatSum, Some(operation)) => {
                !matches!(operation, Operation::Multiply | Operation::Divide)
            }
            (Operator::FloatProduct, Some(Operation::Divide)) => user.operand(1) == operand,
            (Operator::FloatProduct, operation) => operation.is_some(),
            (Operator::FloatNarrow | Operator::FloatCast, _) => {
                is(user, Opcode::FPTrunc, "fptrunc")
            }
            (operator, _) => operator == Operator::IntegerToFloat,
        })?;
    let is_pair_of_doubles = |value: Value| value.ty().kind() == Kind::LLVMPPC_FP128TypeKind;
    if is_pair_of_doubles(instruction) || is_pair_of_doubles(instruction.operand(0)) {
        return None;
    }

    let Some(mut operation) = arithmetic(instruction) else {
        let fault = faults::of(mark.operator)[0];
        let mut guard = inserter.guard(instruction.next()?, &marked.origin);
        guard.checks(fault).then(|| instruction.drop_promises())?;
        floating::conversion(
            &mut guard,
            fault,
            (instruction.operand(0), mark.operand.is_signed),
            instruction,
        );
        return Some(());
    };
    if is_to_be_fused(instruction) || !fused.0.insert(instruction) {
        return None;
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
    let is_promoted = u64::from(instruction.bits()) > mark.size;
    let narrowed =
        instruction.only_user().filter(|&user| is_promoted && is(user, Opcode::FPTrunc, "fptrunc"));
    let result = narrowed.unwrap_or(instruction);

    let mut guard = inserter.guard(result.next()?, &marked.origin);
    faults::of(mark.operator)[..3].iter().any(|&fault| guard.checks(fault)).then_some(())?;
    // Under -ffinite-math-only the very results to be tested would be poison.
    [instruction, result].into_iter().chain(product).for_each(Value::drop_promises);
    floating::arithmetic(&mut guard, operation, &operands, result);
    Some(())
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
