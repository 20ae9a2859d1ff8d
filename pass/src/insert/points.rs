//! Checks the size of a variable-length array, and the call of a pure virtual function.

use obcheck_abi::Fault;
use obcheck_front::symbols::PURE_CALL_PREFIX;
use obcheck_front::{Integer, Skip};

use super::inserter::{Inserter, Located};
use super::marked::Marked;
use crate::checks::{control, value};

pub fn array_size(inserter: &mut Inserter, marked: &Marked, ty: Integer) -> Located {
    let mut guard = inserter.guard(marked.call, &marked.origin);
    let narrow = guard.builder.integer_type(ty.bits.min(64));
    let size = guard.builder.resize(marked.call.operand(1), narrow, false);
    value::array_size(&mut guard, size, ty.is_signed);
    Ok(())
}

/// The marker's function takes the place of the C++ library's in one vtable, and then calls that.
pub fn pure_virtual(inserter: &mut Inserter, marked: &Marked) -> Located {
    let unit = inserter.unit;
    let (module, own) = (unit.module(), unit.make_private());
    let name = String::from_utf8_lossy(unit.name());
    let vtable = module.variable(name.strip_prefix(PURE_CALL_PREFIX).ok_or(Skip::Unrecognised)?);
    let mut guard = inserter.guard(marked.call, &marked.origin);
    // If another file defines the vtable, that file has the check.
    if let Some((vtable, original)) = vtable.zip(module.function("__cxa_pure_virtual"))
        && guard.checks(Fault::PureVirtualCall)
        && vtable.replace_in_initialiser(original, own)
    {
        control::unreached(&mut guard, Fault::PureVirtualCall, true);
        guard.builder.call(original, &[]);
    }
    Ok(())
}
