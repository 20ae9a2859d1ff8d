//! Tests whether a scalar of 32 or 64 bits looks like a token.

use obcheck_abi::token::{WINDOW, WINDOW_SIZE};

use crate::llvm::{Builder, IntPredicate, Opcode, Type, Value};

/// Whether a value of this type can be tested. Only targets of 64 bits have tokens.
pub fn suits(ty: Type) -> bool {
    ty.is_plain_pointer() || matches!(ty.bits(), 32 | 64)
}

pub fn as_integer(builder: &Builder, value: Value) -> Value {
    match value.ty().is_plain_pointer() {
        true => builder.cast(Opcode::PtrToInt, value, builder.integer_type(64)),
        false => builder.cast(Opcode::BitCast, value, builder.integer_type(value.bits())),
    }
}

/// Whether each half of the value lies in the window. That needs no secret, and so suits vector code.
/// For 32 bits, `size` may be a smaller size of the window, or else is a constant.
pub fn is_in_window(builder: &Builder, value: Value, size: Value) -> Value {
    let bits = as_integer(builder, value);
    let constant =
        |word: u32| bits.ty().constant(i128::from(word) << (bits.bits() - 32) | i128::from(word));
    if bits.bits() == 64 {
        let prefixes = builder.and(bits, constant(!(WINDOW_SIZE - 1)));
        return builder.compare(IntPredicate::EQ, prefixes, constant(WINDOW));
    }
    let size = if size.is_constant() {
        constant(WINDOW_SIZE)
    } else {
        builder.resize(size, bits.ty(), false)
    };
    builder.compare(IntPredicate::ULT, builder.sub(bits, constant(WINDOW)), size)
}
