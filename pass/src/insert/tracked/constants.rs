//! `const-object`: says which pointers come from the name of a const object.
//!
//! A global object is not const until its constructor has ended, nor once its destructor has begun,
//! and any function may name it meanwhile. So a word of the module says whether all its globals are
//! built. The module's initialiser sets it last of all, and the first of its exit handlers clears it.

use super::statics;
use crate::insert::inserter::{Inserter, Located};
use crate::insert::marked::Marked;
use crate::llvm::{Builder, IntPredicate, Opcode, Unit};
use crate::prove::constants;

const STATE: &str = "obcheck.globals";
const BUILT: i128 = 1;

pub fn name(inserter: &mut Inserter, marked: &Marked, is_global: bool) -> Located {
    if !marked.marks.drops_const || !marked.is_checked() {
        return Ok(());
    }
    let (module, builder) = (inserter.unit.module(), Builder::before(marked.call));
    let is_const = match is_global {
        true => {
            let state = module.variable(STATE).unwrap_or_else(|| module.new_word(STATE));
            let state = builder.relaxed(builder.load(builder.integer_type(32), state));
            builder.compare(IntPredicate::EQ, state, state.ty().constant(BUILT))
        }
        false => builder.boolean(true),
    };
    constants::name(&module, marked.call, is_const);
    Ok(())
}

/// CodeGen emits the function that runs the module's initialisers after all others.
pub fn finish_if_initialiser(unit: Unit) {
    let module = unit.module();
    let Some(state) =
        module.variable(STATE).filter(|_| unit.name().starts_with(b"_GLOBAL__sub_I_"))
    else {
        return;
    };
    for end in unit.blocks().map(|block| block.terminator()).filter(|it| it.is(Opcode::Return)) {
        let builder = Builder::before(end);
        if statics::clear_before_destructors(&module, &builder, state) {
            builder.relaxed(builder.store(builder.integer_type(32).constant(BUILT), state));
        }
    }
}
