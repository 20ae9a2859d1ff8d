//! Finds the load, builtin or assumption that a marker on a value stands for.

use super::Inserter;
use super::marked::Marked;
use super::marker::NumberMarker;
use crate::checks::{control, value};
use crate::frontend::facts::Operator;
use crate::frontend::faults;
use crate::llvm::{Opcode, Value};

pub(super) fn check(inserter: &mut Inserter, marked: &Marked, marker: &NumberMarker) -> Option<()> {
    let (mark, operand, carrier) = (marked.mark, marker.operand(), marker.carrier);
    let fault = faults::of(mark.operator)[0];
    let user = |names: &[&str]| {
        carrier.users().find(|user| names.iter().any(|name| user.calls_intrinsic(name)))
    };
    let mut guard = inserter.guard(carrier, &marked.origin);
    let replacement = match mark.operator {
        Operator::LoadBool => {
            let byte = matches!(operand.opcode()?, Opcode::Trunc | Opcode::ICmp)
                .then(|| operand.operand(0))?;
            value::boolean(&mut guard, any_bits(byte)?)
        }
        Operator::LoadEnum => value::enumeration(
            &mut guard,
            any_bits(operand)?,
            mark.operand.is_signed,
            mark.enumeration,
        ),
        Operator::CountZeros => {
            value::has_set_bit(&mut guard, user(&["ctlz", "cttz"])?, operand);
            None
        }
        // The replacement behaviour is to assume nothing.
        Operator::Assume => {
            control::holds(&mut guard, fault, operand).then(|| guard.builder.boolean(true))
        }
        _ => {
            control::holds(&mut guard, fault, operand);
            None
        }
    };
    replacement.map(|value| carrier.replace_uses(value))
}

/// Takes from a load CodeGen's promise that its value is valid.
fn any_bits(load: Value) -> Option<Value> {
    load.is(Opcode::Load).then(|| load.drop_promises())?;
    Some(load)
}
