//! Checks the markers that stand alone, at a place that must not be reached or after a size.

use obcheck_abi::Fault;

use super::marked::Marked;
use super::{Inserter, tracked};
use crate::checks::{control, value};
use crate::frontend::facts::{Operator, PURE_CALL_PREFIX};
use crate::frontend::faults;

pub(super) fn check(inserter: &mut Inserter, marked: &Marked) {
    let (unit, mark) = (inserter.unit, marked.mark);
    let fault = faults::of(mark.operator)[0];
    let mut guard = inserter.guard(marked.call, &marked.origin);
    match mark.operator {
        Operator::ArraySize => {
            let ty = guard.builder.integer_type(mark.operand.bits.min(64));
            let size = guard.builder.resize(marked.call.operand(1), ty, false);
            value::array_size(&mut guard, size, mark.operand.is_signed);
        }
        // This function takes the place of the C++ library's in one virtual table, and then calls it.
        Operator::PureVirtual => {
            let (module, own) = (unit.module(), unit.make_private());
            let name = String::from_utf8_lossy(unit.name());
            let table =
                name.strip_prefix(PURE_CALL_PREFIX).and_then(|table| module.variable(table));
            if let Some((table, original)) = table.zip(module.function("__cxa_pure_virtual"))
                && guard.checks(Fault::PureVirtualCall)
                && table.replace_in_initialiser(original, own)
            {
                control::unreached(&mut guard, fault, true);
                guard.builder.call(original, &[]);
            }
        }
        Operator::PassStatic => _ = tracked::statics::check(inserter, marked),
        Operator::Exit => tracked::statics::check_exit(&mut guard),
        Operator::FlowOff => control::unreached(&mut guard, fault, mark.is_used),
        Operator::Noreturn | Operator::Unreachable => control::unreached(&mut guard, fault, false),
        _ => control::unreached(&mut guard, fault, true),
    }
}
