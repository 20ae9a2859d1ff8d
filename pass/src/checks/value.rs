//! The checks that one value is fit for its use.

use obcheck_abi::Fault;
use obcheck_front::Integer;

use super::claim::Claim;
use super::conversion::{require, within, wrap};
use super::guard::Guard;
use crate::condition::Condition;
use crate::llvm::{IntPredicate, Value};

/// Any byte but zero reads as true.
pub fn boolean(guard: &mut Guard, byte: Value) -> Option<Value> {
    let values = Integer { bits: 1, is_signed: false };
    let outcome = require(guard, Fault::Bool, within(byte, false, values), byte, false);
    outcome.goes_on().then(|| guard.builder.compare(IntPredicate::NE, byte, byte.ty().zero()))
}

pub fn enumeration(
    guard: &mut Guard,
    stored: Value,
    is_signed: bool,
    values: Integer,
) -> Option<Value> {
    let outcome = require(guard, Fault::Enum, within(stored, is_signed, values), stored, is_signed);
    outcome.goes_on().then(|| wrap(&guard.builder, stored, values))
}

/// `count` is the call that counts leading or trailing zeros. For zero it then gives the width.
pub fn has_set_bit(guard: &mut Guard, count: Value, value: Value) {
    if guard.require(Claim::bare(Fault::Builtin, Condition::NonZero, &[value, value])).goes_on() {
        count.set_operand(1, guard.builder.boolean(false));
    }
}

pub fn array_size(guard: &mut Guard, size: Value, is_signed: bool) {
    let bounds = (1, Integer { bits: size.bits(), is_signed }.range().1);
    if guard.checks(Fault::VlaBound) {
        require(guard, Fault::VlaBound, Condition::Within { bounds, is_signed }, size, is_signed);
    }
}
