//! Finds operations in IR that no front end has marked, by what its instructions imply.

use obcheck_abi::{Fault, Policy, site};
use obcheck_front::Integer;

use super::inserter::Inserter;
use crate::assertion::{Text, Unwind};
use crate::checks::overflow::{self, Overflow};
use crate::checks::{Guard, Origin, conversion, division, pointer, shift};
use crate::condition::{Arithmetic, ShiftRule};
use crate::llvm::{Opcode, Value};
use crate::null_access;

pub fn check_all(inserter: &mut Inserter, policy: Policy) {
    let unit = inserter.unit;
    if unit.has_attribute("naked") {
        return;
    }
    let null_is_valid = null_access::is_valid(unit);
    let function = Text::from(unit.name());
    let module_name = Text::from(unit.module().source_name());
    let origin_of = |instruction: Value, type_name: &str| {
        let (file, line, column) = match instruction.source_position() {
            Some((file, line, column)) => (file.into(), line, column),
            None => (module_name.clone(), 0, 0),
        };
        let (function, type_name) = (function.clone(), type_name.as_bytes().into());
        let context = site::Context::default();
        Origin { file, function, type_name, line, column, context, policy, unwind: Unwind::Never }
    };
    for instruction in unit.instructions().filter(|it| !it.is_instrumentation()).collect::<Vec<_>>()
    {
        if let Some((pointer, how)) = access(instruction).filter(|_| !null_is_valid) {
            let mut guard = inserter.guard(instruction, &origin_of(instruction, "ptr"));
            pointer::non_null(&mut guard, Fault::Null, pointer, how, 0);
        } else if instruction.ty().is_integer() {
            let origin = origin_of(instruction, &format!("i{}", instruction.bits()));
            if let Some(replacement) =
                check_integer(&mut inserter.guard(instruction, &origin), instruction)
            {
                instruction.replace_and_erase(replacement);
            }
        }
    }
}

/// Returns what takes the place of the instruction, unless it can stay as it is.
fn check_integer(guard: &mut Guard, instruction: Value) -> Option<Value> {
    let opcode = instruction.opcode()?;
    let (first, second) = (|| instruction.operand(0), || instruction.operand(1));
    let mut signed = |arithmetic| {
        instruction.has_no_signed_wrap().then_some(())?;
        overflow::binary(guard, arithmetic, first(), second(), Overflow::SIGNED)
    };
    match opcode {
        Opcode::Add => signed(Arithmetic::Add),
        Opcode::Sub => signed(Arithmetic::Subtract),
        Opcode::Mul => signed(Arithmetic::Multiply),
        Opcode::SDiv | Opcode::SRem => {
            division::check(guard, opcode, first(), second(), Some(Fault::QuotientOverflow))
        }
        Opcode::UDiv | Opcode::URem => division::check(guard, opcode, first(), second(), None),
        Opcode::Shl | Opcode::LShr | Opcode::AShr => {
            let is_limited = opcode == Opcode::Shl && instruction.has_no_signed_wrap();
            let rule = is_limited.then_some((Fault::ShiftBase, ShiftRule::Exact));
            shift::check(guard, opcode, first(), (second(), false), rule)
        }
        Opcode::FPToSI | Opcode::FPToUI => {
            let target = Integer { bits: instruction.bits(), is_signed: opcode == Opcode::FPToSI };
            Some(conversion::float_to_integer(guard, first(), target, None))
        }
        Opcode::Call if instruction.calls_intrinsic("abs") && !second().is_zero() => {
            overflow::absolute(guard, first(), Fault::SignedOverflow)
        }
        _ => None,
    }
}

/// The pointer that an instruction goes through, and how.
fn access(instruction: Value) -> Option<(Value, site::Operation)> {
    let (address, how) = match instruction.opcode()? {
        Opcode::Load => (instruction.accessed_address()?, site::Operation::Load),
        Opcode::Call | Opcode::Invoke => (instruction.indirect_callee()?, site::Operation::Call),
        _ => (instruction.accessed_address()?, site::Operation::Store),
    };
    let pointer = address.without_offsets();
    pointer.ty().is_plain_pointer().then_some((pointer, how))
}
