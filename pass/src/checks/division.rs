//! integer-divide-by-zero, and the one quotient that overflows.

use obcheck_abi::Fault;
use obcheck_abi::site::{OperandType, Operation};

use super::claim::{Claim, type_of};
use super::guard::{Guard, Outcome};
use crate::assertion::Word;
use crate::condition::Condition;
use crate::llvm::{Opcode, Value};

/// The processor faults on both, so the division runs with a divisor of 1 instead:
///
/// ```text
/// x / 0    = 0 / 1   = 0        x % 0    = x
/// MIN / -1 = MIN / 1 = MIN      MIN % -1 = MIN % 1 = 0
/// ```
///
/// `overflow` is the fault of the second row, which only a signed division has.
pub fn check(
    guard: &mut Guard,
    opcode: Opcode,
    dividend: Value,
    divisor: Value,
    overflow: Option<Fault>,
) -> Option<Value> {
    let is_quotient = matches!(opcode, Opcode::SDiv | Opcode::UDiv);
    let ty = dividend.ty();
    // Each replacement follows its own assertion, so that lowering can put it in the cold path.
    let by_zero =
        require(guard, opcode, Fault::DivideByZero, Condition::NonZero, [dividend, divisor]);
    let divisor = by_zero.replace(&guard.builder, ty.constant(1), divisor);
    let divided =
        if is_quotient { by_zero.replace(&guard.builder, ty.zero(), dividend) } else { dividend };
    let too_large = overflow.map_or(Outcome::Passed, |fault| {
        require(guard, opcode, fault, Condition::QuotientFits, [divided, divisor])
    });
    let divisor = too_large.replace(&guard.builder, ty.constant(1), divisor);

    (by_zero.goes_on() || too_large.goes_on()).then(|| {
        let result = guard.builder.binary(opcode, divided, divisor);
        if is_quotient { result } else { by_zero.replace(&guard.builder, dividend, result) }
    })
}

/// Both `numerators` of a complex quotient are divided by `norm`, and both parts are 0 if that is
/// zero. A sum of two squares is never -1, even if it wraps, so neither quotient can overflow. The
/// report shows the `real` part of the dividend.
pub fn complex(
    guard: &mut Guard,
    opcode: Opcode,
    real: Value,
    numerators: [Value; 2],
    norm: Value,
) -> Option<[Value; 2]> {
    let by_zero = require(guard, opcode, Fault::DivideByZero, Condition::NonZero, [real, norm]);
    let (builder, ty) = (&guard.builder, norm.ty());
    by_zero.goes_on().then(|| {
        let divisor = by_zero.replace(builder, ty.constant(1), norm);
        numerators
            .map(|it| builder.binary(opcode, by_zero.replace(builder, ty.zero(), it), divisor))
    })
}

fn require(
    guard: &mut Guard,
    opcode: Opcode,
    fault: Fault,
    condition: Condition,
    operands: [Value; 2],
) -> Outcome {
    let is_signed = matches!(opcode, Opcode::SDiv | Opcode::SRem);
    let is_quotient = matches!(opcode, Opcode::SDiv | Opcode::UDiv);
    guard.require(Claim {
        fault,
        condition,
        operands: &operands,
        operation: if is_quotient { Operation::Divide } else { Operation::Remainder },
        words: &[Word::Operand(0)],
        types: [type_of(operands[0], is_signed), OperandType::ABSENT],
    })
}
