//! With -ftrapv or UBSan, CodeGen tests for overflow itself. A check goes before that test, and an
//! overflow behaviour type takes it out.

use crate::condition::{Arithmetic, arithmetic};
use crate::llvm::{Builder, Value};

const INTRINSICS: [(&str, Arithmetic); 6] = [
    ("sadd.with.overflow", Arithmetic::Add),
    ("uadd.with.overflow", Arithmetic::Add),
    ("ssub.with.overflow", Arithmetic::Subtract),
    ("usub.with.overflow", Arithmetic::Subtract),
    ("smul.with.overflow", Arithmetic::Multiply),
    ("umul.with.overflow", Arithmetic::Multiply),
];

fn tested_arithmetic(instruction: Value) -> Option<Arithmetic> {
    INTRINSICS.iter().find(|(name, _)| instruction.calls_intrinsic(name)).map(|&(_, tested)| tested)
}

pub fn tests_overflow(instruction: &Value) -> bool {
    tested_arithmetic(*instruction).is_some()
}

/// Makes `test` an operation that wraps.
pub fn remove(test: Value) {
    let Some(arithmetic) = tested_arithmetic(test) else { return };
    let wrapped =
        arithmetic::wrapping(&Builder::before(test), arithmetic, test.operand(0), test.operand(1));
    for part in test.users().collect::<Vec<_>>() {
        part.replace_and_erase(if part.ty() == wrapped.ty() { wrapped } else { part.ty().zero() });
    }
    test.erase();
}
