//! With -ftrapv or UBSan, CodeGen tests for overflow itself. A check goes before that test, and an
//! overflow behaviour type takes it out. A wrap type takes out the tests of whatever else it defines.

use crate::condition::{Arithmetic, arithmetic};
use crate::llvm::{Builder, IntPredicate, Opcode, Value};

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

/// The result of an operation. That of a test is computed again, before the test.
pub fn result(instruction: Value) -> Value {
    tested_arithmetic(instruction).map_or(instruction, |arithmetic| {
        let (left, right) = (instruction.operand(0), instruction.operand(1));
        arithmetic::wrapping(&Builder::before(instruction), arithmetic, left, right)
    })
}

/// Makes `test` an operation that wraps, unless it is no test. Returns that operation.
pub fn remove(test: Value) -> Value {
    let wrapped = result(test);
    if wrapped == test {
        return test;
    }
    for part in test.users().collect::<Vec<_>>() {
        part.replace_and_erase(if part.ty() == wrapped.ty() { wrapped } else { part.ty().zero() });
    }
    test.erase();
    wrapped
}

/// UBSan compares a converted value with its source, or their signs with each other. None of its
/// other tests is an equality of those, so a later use of the same value keeps its own.
pub fn remove_of_conversion(source: Value) {
    let narrowed = source.users().filter(|user| user.is(Opcode::Trunc));
    let signs = [source].into_iter().chain(narrowed).flat_map(|it| tests(it, IntPredicate::SLT));
    let equalities = [source].into_iter().chain(signs).flat_map(|it| tests(it, IntPredicate::EQ));
    equalities.collect::<Vec<_>>().into_iter().for_each(pass);
}

/// UBSan tests that the divisor is not -1, or else that the dividend is not the minimum.
pub fn remove_of_quotient(divisor: Value) {
    let is_of_minus_one = |test: &Value| test.operand(1) == divisor.ty().constant(-1);
    tests(divisor, IntPredicate::NE).find(is_of_minus_one).into_iter().for_each(pass);
}

/// UBSan shifts the value right by `width - 1 - count`, to find the bits that would be lost.
pub fn remove_of_shifted_value(count: Value) {
    let own_users = |value: Value, opcode| {
        value.users().filter(move |user| user.is(opcode) && user.is_instrumentation())
    };
    let lost = own_users(count, Opcode::Sub).find_map(|it| own_users(it, Opcode::LShr).next());
    lost.into_iter().for_each(|bits| bits.set_operand(0, bits.ty().zero()));
}

fn tests(value: Value, predicate: IntPredicate) -> impl Iterator<Item = Value> {
    value.users().filter(move |it| it.predicate() == Some(predicate) && it.is_instrumentation())
}

fn pass(test: Value) {
    test.replace_uses(test.ty().constant(1));
}
