//! Computes the indices of a copy in 64 bits.
//!
//! LLVM widens an `int` index early, because `nsw` lets it. A checked loop has missed that, and is
//! left with extensions in its addresses, which hide their strides from the vectoriser.

use std::collections::HashMap;

use super::nest::Nest;
use super::ranges::Findings;
use crate::condition::{Arithmetic, arithmetic};
use crate::llvm::{Builder, Opcode, Value};

/// Lemma: where arithmetic is exact, and each conversion keeps its number, the same arithmetic on
/// the extended operands gives the same number. It needs findings that hold before any scan.
pub struct Widener<'a> {
    pub nest: &'a Nest<'a>,
    /// For each instruction of the nest, its copy.
    pub copies: &'a HashMap<Value, Value>,
    pub findings: &'a Findings,
}

impl Widener<'_> {
    /// Computes the value of an extension without extending. The extension must be known to be
    /// lossless.
    pub fn without(&self, extension: Value) -> Option<Value> {
        let (builder, narrow) = (Builder::before(self.copy_of(extension)), extension.operand(0));
        match extension.opcode()? {
            Opcode::And => Some(self.copy_of(narrow)),
            Opcode::AShr => {
                self.shifted_down(&builder, narrow, extension.operand(1).as_i64()? as u32)
            }
            _ => Some(self.wide(&builder, narrow, &mut HashMap::new())),
        }
    }

    fn exact_arithmetic(&self, value: Value) -> Option<(Arithmetic, Value)> {
        self.findings
            .exact_arithmetic
            .contains(&(value, false))
            .then(|| arithmetic::of(value))
            .flatten()
    }

    fn copy_of(&self, original: Value) -> Value {
        self.copies.get(&original).copied().unwrap_or(original)
    }

    fn wide(&self, builder: &Builder, value: Value, known: &mut HashMap<Value, Value>) -> Value {
        let ty = builder.integer_type(64);
        if let Some(&wide) = known.get(&value) {
            return wide;
        } else if let Some((operation, right)) = self.exact_arithmetic(value) {
            let [left, right] = [value.operand(0), right].map(|it| self.wide(builder, it, known));
            return *known.entry(value).or_insert(exactly(builder, operation, left, right));
        }
        let source =
            if self.findings.lossless_conversions.contains(&value) && value.is(Opcode::Trunc) {
                value.operand(0)
            } else {
                value
            };
        builder.resize(self.copy_of(source), ty, true)
    }

    /// Computes `value >> count`, where LLVM has moved the arithmetic into the upper half of a
    /// word.
    fn shifted_down(&self, builder: &Builder, value: Value, count: u32) -> Option<Value> {
        let (operation, right) =
            self.exact_arithmetic(value).filter(|_| self.nest.contains(value))?;
        let shifted =
            right.as_i64().filter(|constant| constant.trailing_zeros() >= count)? >> count;
        let left = match operation {
            Arithmetic::Multiply => self.copy_of(value.operand(0)),
            Arithmetic::Add | Arithmetic::Subtract => {
                self.shifted_down(builder, value.operand(0), count)?
            }
        };
        Some(exactly(builder, operation, left, right.ty().constant(shifted.into())))
    }
}

fn exactly(builder: &Builder, operation: Arithmetic, left: Value, right: Value) -> Value {
    let result = arithmetic::wrapping(builder, operation, left, right);
    if result.is_instruction() {
        result.set_no_signed_wrap();
    }
    result
}
