//! Mends one thing that a guard spoils for the back end.
//!
//! x86 multiplies 32-bit lanes much faster if it can see that they hold 16-bit values. It sees that
//! in an extended vector, but not in a splat of an extended scalar. In the plain loop LLVM extends
//! the taps of a filter as a vector; once the guard reads them too, it leaves them scalar.

use crate::llvm::{Builder, Opcode, Unit, Value};

/// Turns `splat(sext x)` into `sext(splat x)`. It has to come after the last `instcombine`.
pub fn extend_late(unit: Unit) {
    let splats = unit.instructions().filter_map(|splat| Some((splat, narrow_factor(splat)?)));
    for (splat, narrow) in splats.collect::<Vec<_>>() {
        let builder = Builder::before(splat);
        splat.replace_and_erase(builder.cast(
            Opcode::SExt,
            builder.splat(narrow, splat.ty()),
            splat.ty(),
        ));
    }
}

fn narrow_factor(splat: Value) -> Option<Value> {
    let scalar =
        splat.splatted().filter(|scalar| scalar.is(Opcode::SExt) && scalar.bits() == 32)?;
    let is_factor = splat.users().any(|user| user.is(Opcode::Mul));
    Some(scalar.operand(0)).filter(|narrow| is_factor && narrow.bits() == 16)
}
