//! Finds guarded operations in IR that no front end has marked, by what its instructions imply.

use obcheck_abi::{Fault, Policy, site};

use super::{Found, Inserter, Origin};
use crate::assertion::{Text, Unwind};
use crate::checks::{Operation, Overflow};
use crate::condition::{Arithmetic, ShiftRule};
use crate::frontend::facts::Integer;
use crate::llvm::{Opcode, Value};
use crate::null_access;

pub(super) fn check_all(inserter: &mut Inserter, policy: Policy) {
    let unit = inserter.unit;
    if unit.has_attribute("naked") {
        return;
    }
    let null_is_valid = null_access::is_valid(unit);
    let function = Text::from(unit.name());
    let module_name = Text::from(unit.module().source_name());
    for instruction in unit.instructions().collect::<Vec<_>>() {
        let implied = match instruction.is_instrumentation() {
            true => None,
            false => {
                arithmetic(instruction).or_else(|| access(instruction).filter(|_| !null_is_valid))
            }
        };
        let Some(operation) = implied else { continue };
        let (file, line, column) = match instruction.source_position() {
            Some((file, line, column)) => (file.into(), line, column),
            None => (module_name.clone(), 0, 0),
        };
        let type_name = match operation {
            Operation::Use { .. } => "ptr".to_owned(),
            _ => format!("i{}", instruction.bits()),
        };
        let origin = Origin {
            file,
            function: function.clone(),
            type_name: type_name.as_bytes().into(),
            line,
            column,
            policy,
            unwind: Unwind::Never,
        };
        if inserter
            .check(&Found { operation, instruction, is_replaceable: true }, origin)
            .replacement
            .is_some()
        {
            instruction.erase();
        }
    }
}

/// Vectors are left alone.
fn arithmetic(instruction: Value) -> Option<Operation> {
    let opcode = instruction.opcode().filter(|_| instruction.ty().is_integer())?;
    let (first, second) = (|| instruction.operand(0), || instruction.operand(1));
    let signed = |arithmetic| {
        let operation = Operation::Arithmetic {
            arithmetic,
            left: first(),
            right: second(),
            overflow: Overflow::SIGNED,
        };
        instruction.has_no_signed_wrap().then_some(operation)
    };
    match opcode {
        Opcode::Add => signed(Arithmetic::Add),
        Opcode::Sub => signed(Arithmetic::Subtract),
        Opcode::Mul => signed(Arithmetic::Multiply),
        Opcode::SDiv | Opcode::UDiv | Opcode::SRem | Opcode::URem => Some(Operation::Divide {
            opcode,
            dividend: first(),
            divisor: second(),
            overflow: Fault::QuotientOverflow,
        }),
        Opcode::Shl | Opcode::LShr | Opcode::AShr => {
            let is_limited = opcode == Opcode::Shl && instruction.has_no_signed_wrap();
            let rule = is_limited.then_some(ShiftRule::Exact);
            Some(Operation::Shift {
                opcode,
                value: first(),
                count: second(),
                count_is_signed: false,
                rule,
            })
        }
        Opcode::FPToSI | Opcode::FPToUI => {
            let target = Integer { bits: instruction.bits(), is_signed: opcode == Opcode::FPToSI };
            Some(Operation::FloatToInteger { value: first(), target, enumeration: None })
        }
        Opcode::Call if instruction.calls_intrinsic("abs") && !second().is_zero() => {
            Some(Operation::Absolute(first()))
        }
        _ => None,
    }
}

fn access(instruction: Value) -> Option<Operation> {
    let (address, how) = match instruction.opcode()? {
        Opcode::Load => (instruction.accessed_address()?, site::Operation::Load),
        Opcode::Call | Opcode::Invoke => (instruction.indirect_callee()?, site::Operation::Call),
        _ => (instruction.accessed_address()?, site::Operation::Store),
    };
    let pointer = address.without_offsets();
    pointer.ty().is_plain_pointer().then_some(Operation::Use { pointer, how })
}
