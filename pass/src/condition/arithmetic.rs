//! The instructions of a sum, a difference or a product.

use obcheck_logic::range::Arithmetic::{self, Add, Multiply, Subtract};

use crate::llvm::{Builder, Opcode, Value};

pub fn opcode(arithmetic: Arithmetic) -> Opcode {
    match arithmetic {
        Add => Opcode::Add,
        Subtract => Opcode::Sub,
        Multiply => Opcode::Mul,
    }
}

pub fn wrapping(builder: &Builder, arithmetic: Arithmetic, left: Value, right: Value) -> Value {
    builder.binary(opcode(arithmetic), left, right)
}

/// Builds the pair of the wrapped result and a flag that says whether it overflowed.
pub fn with_overflow(
    builder: &Builder,
    arithmetic: Arithmetic,
    is_signed: bool,
    left: Value,
    right: Value,
) -> Value {
    let name = match arithmetic {
        Add => "add",
        Subtract => "sub",
        Multiply => "mul",
    };
    let name = format!("llvm.{}{name}.with.overflow", if is_signed { 's' } else { 'u' });
    builder.intrinsic(&name, &[left.ty()], &[left, right])
}

/// Reads the instruction as arithmetic on its first operand, and returns the operation and the
/// right operand. An `or` whose operands share no bit is a sum, and a shift that stops short of the
/// sign bit is a product.
pub fn of(instruction: Value) -> Option<(Arithmetic, Value)> {
    let operation = match instruction.opcode()? {
        Opcode::Add => Add,
        Opcode::Or if instruction.is_disjoint_or() => Add,
        Opcode::Sub => Subtract,
        Opcode::Mul => Multiply,
        Opcode::Shl => {
            let count = u32::try_from(instruction.operand(1).as_i64()?).ok()?;
            return (count < instruction.bits() - 1)
                .then(|| (Multiply, instruction.ty().power_of_two(count)));
        }
        _ => return None,
    };
    Some((operation, instruction.operand(1)))
}

/// Whether `instruction` computes this operation on these operands, as LLVM may spell it.
pub fn is_computed_by(
    instruction: Value,
    arithmetic: Arithmetic,
    left: Value,
    right: Value,
) -> bool {
    let Some((found, second)) = of(instruction).filter(|_| !instruction.is(Opcode::Or)) else {
        return false;
    };
    let has = |a, b| instruction.operand(0) == a && second == b;
    if (found, arithmetic) == (Add, Subtract) {
        let negatable = right.as_i64().filter(|_| right != right.ty().signed_min());
        return negatable.is_some_and(|it| has(left, right.ty().constant(-i128::from(it))));
    }
    found == arithmetic && (has(left, right) || (arithmetic != Subtract && has(right, left)))
}
